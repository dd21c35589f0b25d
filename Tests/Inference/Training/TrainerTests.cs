using System.IO.Compression;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Inference;
using RealtimeEncoder.Training;
using RealtimeEncoder.Training.Data;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Stages;
using static TorchSharp.torch;

namespace RealtimeEncoder.Tests.Training;

public class TrainerTests : TorchTests
{
    private const string Small = "--frames 32 --bins 16 --threads 1 --validation-scenes 0";

    private string _printed;

    public TrainerTests()
    {
        Directory.CreateDirectory(Folder["audio"]);
        var voice = new AudioBuffer(1, 22050);
        Scenes.Babble(1, 22050).CopyTo(voice[0]);
        AudioFiles.Write(Folder["audio/voice.wav"], voice, 22050);
    }

    [Fact]
    public void TrainingFromNothingGivesAModelThatBeatsTheLinearFilter()
    {
        File.WriteAllText(Folder["audio/notes.wav"], "not audio");

        Assert.Equal(
            0, Run($"train ./run --audio ./audio {Small} --mean-steps 40 --teacher-steps 3 --student-steps 3"));

        Assert.Contains("notes.wav", _printed);
        SceneRecording scene = Scenes.InRoom(SampleRigs.Irregular, 16000, Scenes.Babble(1, seed: 3));
        AudioBuffer neural = Scenes.Encode(
            SampleRigs.Irregular, 16000, scene.Microphones, Scenes.MeanOnly,
            NeuralModel.Load(Folder["run/model.onnx"]));
        AudioBuffer linear = Scenes.EncodeLinearly(SampleRigs.Irregular, 16000, scene.Microphones);
        Assert.InRange(SiSdr.Db(scene.Ambisonics, neural, 9) - SiSdr.Db(scene.Ambisonics, linear, 9), 0.5, 20);
    }

    [Fact]
    public void AnInterruptedRunResumesToTheSameWeights()
    {
        var recipe = new Recipe { Frames = 16, Bins = 16, Seed = 5 };
        var clips = new SimulatedClips(
            AudioLibrary.Find([Folder["audio"]], Assert.Fail), null, null, recipe.ClipFrames, recipe.Seed);
        void Train(string name, bool interrupt)
        {
            using Checkpoint checkpoint = File.Exists(Folder[name])
                ? Checkpoint.Load(Folder[name], CPU)
                : new(recipe, CPU);
            new Trainer(checkpoint, Folder[name], TextWriter.Null) { Cancellation = new(interrupt) }
                .Run([(new MeanStage(clips, new(clips), recipe), 4)]);
        }

        Train("whole", interrupt: false);
        Assert.Throws<OperationCanceledException>(() => Train("broken", interrupt: true));
        Assert.Throws<OperationCanceledException>(() => Train("broken", interrupt: true));
        Train("broken", interrupt: false);

        using Checkpoint whole = Checkpoint.Load(Folder["whole"], CPU), broken = Checkpoint.Load(Folder["broken"], CPU);

        // A bias that raises all of a map's logits alike has rounding for a gradient, which Adam scales to full steps.
        var compared = whole.Weights.Tensors.Where(weight =>
            !(weight.Key.StartsWith("condition.maps.", StringComparison.Ordinal)
                && weight.Key.EndsWith(".bias", StringComparison.Ordinal))).ToList();
        Assert.NotEmpty(compared);
        Assert.All(compared, weight =>
            Assert.True(weight.Value.allclose(broken.Weights.Tensors[weight.Key], 0, 1e-5), weight.Key));
    }

    [Fact]
    public void FinetuningOnRecordingsLearnsWhatSimulationDoesNotKnow()
    {
        // A microphone that is 3 dB too loud, which the rig file does not mention.
        SceneRecording scene = Scenes.InRoom(RigLibrary.Load("tetra").Rig, 16000, Scenes.Babble(2));
        System.Numerics.Tensors.TensorPrimitives.Multiply(scene.Microphones[1], 1.4f, scene.Microphones[1]);
        Directory.CreateDirectory(Folder["paired"]);
        AudioFiles.Write(Folder["paired/a_mics.wav"], scene.Microphones, 16000);
        AudioFiles.Write(Folder["paired/a_reference.wav"], scene.Ambisonics, 16000);

        Assert.Equal(0, Run($"finetune ./run --rig tetra --recordings ./paired {Small} "
            + "--mean-steps 60 --teacher-steps 2 --student-steps 2 --learning-rate 2e-3 --music ./audio"));
        Assert.Contains("do nothing with --recordings", _printed);

        double Score(NeuralModel model) => SiSdr.Db(
            scene.Ambisonics,
            Scenes.Encode(RigLibrary.Load("tetra").Rig, 16000, scene.Microphones, Scenes.MeanOnly, model), 9);
        Assert.InRange(Score(NeuralModel.Load(Folder["run/model.onnx"])) - Score(NeuralModel.Shipped), 0.2, 30);
        Assert.Contains("SI-SDR against linear", _printed);
    }

    [Fact]
    public void StepsWithoutAFiniteGradientAreCountedAndChangeNothing()
    {
        using var checkpoint = new Checkpoint(new(), CPU);
        using var log = new StringWriter();

        new Trainer(checkpoint, Folder["run.ckpt"], log).Run([(new RootOfZero(), 3)]);

        Assert.Contains("3 steps left out", log.ToString());
        Assert.Equal(0, checkpoint.Weights.Tensors["root.x"].item<float>());
    }

    [Fact]
    public void ThePapersArchitectureTrainsAndExports()
    {
        Assert.Equal(
            0, Run("train ./run --audio ./audio --architecture paper --frames 8 --unet-steps 1 --validation-scenes 0"));

        using Checkpoint checkpoint = Checkpoint.Load(Folder["run/run.ckpt"], CPU);
        Assert.True(checkpoint.Weights.Tensors["unet.denoise.out.kernel"].abs().max().item<float>() > 0);
        Assert.Equal(8, NeuralModel.Load(Folder["run/model.onnx"]).Content.ChunkFrames);
    }

    [Theory]
    [InlineData("train ./run", "--audio or --recordings")]
    [InlineData("train ./run --audio ./nowhere", "does not exist")]
    [InlineData("train ./run --audio ./audio --bins 20", "--bins of 16")]
    [InlineData("train ./run --recordings ./audio", "add --rig")]
    [InlineData("finetune ./run --rig tetra --recordings ./audio", "NAME_mics.wav")]
    [InlineData("finetune ./run --rig tetra --audio ./audio --architecture paper", "another architecture")]
    [InlineData("export ./audio/voice.wav ./run", "not a whole checkpoint")]
    public void BadInputIsOneSentenceAndLeavesNothing(string commandLine, string reason)
    {
        Assert.Equal(2, Run(commandLine));
        Assert.Contains(reason, Assert.Single(_printed.TrimEnd().Split('\n')));
        Assert.False(Path.Exists(Folder["run"]));
    }

    [Fact]
    public void ARunIsNotResumedOnceFinishedWithOtherOptionsOrFromANewerFormat()
    {
        string command = $"train ./run --audio ./audio {Small} --mean-steps 1 --teacher-steps 0 --student-steps 0";
        Assert.Equal(0, Run(command));
        Assert.DoesNotContain("Nothing was trained", _printed);
        Assert.Equal(0, Run(command));
        Assert.Contains("Nothing was trained", _printed);
        Assert.Equal(2, Run($"{command} --seed 1"));
        Assert.Contains("other options (--architecture causal --seed 0 --frames 32 --bins 16)", _printed);

        using (ZipArchive archive = ZipFile.Open(Folder["run/run.ckpt"], ZipArchiveMode.Update))
        {
            archive.GetEntry("checkpoint.json").Delete();
            using Stream header = archive.CreateEntry("checkpoint.json").Open();
            header.Write("""{ "version": 3 }"""u8);
        }

        Assert.Equal(2, Run(command));
        Assert.Contains("format version 3", _printed);
    }

    /// <summary>A word that begins with "./" is a path in the test's folder.</summary>
    private int Run(string commandLine)
    {
        using var output = new StringWriter();
        int exitCode = Program.RunAsync(
            [.. commandLine.Split(' ')
                .Select(word => word.StartsWith("./", StringComparison.Ordinal) ? Folder[word[2..]] : word)],
            output,
            output).GetAwaiter().GetResult();
        _printed = output.ToString();
        TestContext.Current.TestOutputHelper?.WriteLine(_printed);
        return exitCode;
    }

    /// <summary>Its loss is 0, which looks well, and its gradient is infinite.</summary>
    private sealed record RootOfZero(
        string Name = "root", string Trains = "root", double LearningRate = 1, bool OrthogonalSteps = false,
        int BatchSize = 1) : IStage
    {
        public Tensor Loss(Weights weights, long draw) => weights.Get("root.x", 0, 1).Value.sqrt().sum();

        public IEnumerable<string> Validate(Weights weights) => [];

        public void Dispose()
        {
        }
    }
}
