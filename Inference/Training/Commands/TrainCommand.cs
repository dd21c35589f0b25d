using System.CommandLine;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Training.Data;
using RealtimeEncoder.Training.Stages;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Commands;

/// <summary>
/// <c>train</c> and <c>finetune</c>, which differ in where they start and in how far and fast they go.
/// </summary>
internal sealed class TrainCommand
{
    private const string CheckpointName = "run.ckpt";
    private const string ModelName = "model.onnx";

    /// <summary>The paper fine-tunes at a tenth of its learning rate.</summary>
    private const double FinetuneRateShare = 0.1;

    private readonly Argument<string> _folder = new("run")
    {
        Description = $"The folder for {CheckpointName} and {ModelName}. A run that is already there is resumed.",
    };

    private readonly Option<string?> _from =
        new("--from") { Description = "Starts from these weights.", HelpName = "checkpoint" };

    private readonly Option<string> _device =
        OptionTypes.Choice("--device", "Where to train.", ["auto", "cpu", "cuda"]);

    private readonly Option<double?> _threads =
        OptionTypes.Number("--threads", "n", "CPU threads. [default: all]", 1, 1024);

    private readonly Option<double?> _learningRate =
        OptionTypes.Number("--learning-rate", "rate", "In place of each stage's own.", 1e-9, 1);

    private readonly RecipeOptions _recipeOptions = new();
    private readonly DataOptions _data;
    private readonly Dictionary<string, (Option<double?> Option, int Default)> _stepOptions = [];
    private readonly bool _isFinetuning;

    private TrainCommand(bool isFinetuning)
    {
        (_isFinetuning, _data) = (isFinetuning, new(needsRig: isFinetuning));
        void Steps(string stage, string what, int training, int finetuning)
        {
            int steps = isFinetuning ? finetuning : training;
            _stepOptions[stage] =
                (OptionTypes.Number($"--{stage}-steps", "n", $"For {what}. [default: {steps}]", 0, 1e7), steps);
        }

        Steps("mean", "the conditioning branch", 10_000, 600);
        Steps("teacher", "the 64-step denoiser", 4000, 300);
        Steps("student", "its distillation", 2000, 300);
        Steps("unet", "the paper's architecture", 1_000_000, 10_000);
    }

    public static Command Train() => new TrainCommand(isFinetuning: false)
        .Create("train", "Trains the mean, the teacher and the student in turn, and exports the model.")
        .WithExamples(
            "rtenc-train train runs/mine --audio speech --music drums",
            "rtenc-train train runs/paper --audio speech --architecture paper --device cuda");

    public static Command Finetune() => new TrainCommand(isFinetuning: true)
        .Create("finetune", "Adapts the shipped model, or another, to one rig.")
        .WithExamples(
            "rtenc-train finetune runs/bench --rig bench.json --audio speech",
            "rtenc-train finetune runs/real --rig bench.json --recordings paired");

    private Command Create(string name, string description)
    {
        var command = new Command(name, description) { _folder };
        _data.AddTo(command);
        _recipeOptions.AddTo(command);
        command.AddAll([_from, .. _stepOptions.Values.Select(steps => steps.Option), _learningRate, _device, _threads]);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        TextWriter log = parsed.InvocationConfiguration.Output;
        string path = Path.Combine(parsed.GetRequiredValue(_folder), CheckpointName);
        string modelPath = Path.Combine(parsed.GetRequiredValue(_folder), ModelName);
        Device target = TorchLibrary.Open(parsed.GetRequiredValue(_device).ToLowerInvariant());
        set_num_threads((int)(parsed.GetValue(_threads) ?? Environment.ProcessorCount));
        using Checkpoint checkpoint = Open(parsed, path, modelPath, target);
        IClipSource clips = _data.Open(parsed, checkpoint.Recipe);
        Directory.CreateDirectory(parsed.GetRequiredValue(_folder));

        using var interruption = new Interruption();
        var trainer = new Trainer(checkpoint, path, log)
        {
            RateOf = stage =>
                parsed.GetValue(_learningRate) ?? (stage.LearningRate * (_isFinetuning ? FinetuneRateShare : 1)),
            Cancellation = interruption.Token,
        };
        var validation = new Validation(clips);
        IStage[] stages = checkpoint.Recipe.Architecture == Architecture.Paper
            ? [new PaperStage(clips, checkpoint.Recipe)]
            : [new MeanStage(clips, validation, checkpoint.Recipe), new TeacherStage(clips, validation, checkpoint),
                new StudentStage(clips, validation, checkpoint)];
        int StepsOf(IStage stage) =>
            (int)(parsed.GetValue(_stepOptions[stage.Name].Option) ?? _stepOptions[stage.Name].Default);
        if (stages.All(stage => checkpoint.Steps.GetValueOrDefault(stage.Name) >= StepsOf(stage)))
        {
            parsed.InvocationConfiguration.Error.WriteLine(
                $"{Program.Name}: Nothing was trained, as the run has had all its steps; raise them, "
                + "or name a new folder.");
        }

        trainer.Run([.. stages.Select(stage => (stage, StepsOf(stage)))]);
        if (!checkpoint.Weights.NamesUnder(stages[^1].Trains).Any())
        {
            log.WriteLine($"There is no model to export yet, as the {stages[^1].Name} has had no steps.");
            return;
        }

        ExportCommand.Write(checkpoint, SamplerKind.Student, modelPath, force: true);
        log.WriteLine($"Wrote {modelPath}; use it with rtenc's --model.");
    }

    private Checkpoint Open(ParseResult parsed, string path, string modelPath, Device target)
    {
        using Checkpoint? start = parsed.GetValue(_from) is { } origin ? Checkpoint.Load(origin, target)
            : _isFinetuning ? Checkpoint.Shipped(target) : null;
        Recipe recipe = _recipeOptions.Read(parsed, start?.Recipe);
        if (File.Exists(path))
        {
            Checkpoint resumed = Checkpoint.Load(path, target);
            return resumed.Recipe == recipe
                ? resumed
                : throw new InvalidInputException(
                    $"'{path}' was started with other options ({RecipeOptions.Spell(resumed.Recipe)}); "
                    + "repeat them, or name a new folder.");
        }

        if (File.Exists(modelPath))
        {
            throw new InvalidInputException($"'{modelPath}' exists and belongs to no run; name a new folder.");
        }

        var checkpoint = new Checkpoint(recipe, target);
        start?.Weights.Tensors.ToList().ForEach(weight => checkpoint.Weights.Set(weight.Key, weight.Value));
        return checkpoint;
    }
}
