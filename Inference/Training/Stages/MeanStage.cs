using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Training.Data;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Losses;
using RealtimeEncoder.Training.Networks;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Stages;

/// <summary>Trains the conditioning branch to predict the mean of the harmonics.</summary>
internal sealed class MeanStage(IClipSource clips, Validation validation, Recipe recipe) : IStage
{
    /// <summary>The share of draws that begin with their clip, when nothing is known of the scene yet.</summary>
    private const double OpeningShare = 0.15;

    private readonly ClipPool<Spectra> _pool = new(clips.Training, _ => [], uses: 10, recipe.Seed);

    public string Name => "mean";

    public string Trains => ConditioningBranch.Name;

    public double LearningRate => 4e-3;

    public bool OrthogonalSteps => true;

    public int BatchSize => 3;

    public Tensor Loss(Weights weights, long draw)
    {
        (Spectra clip, Random random) = _pool.Draw(draw);
        int first = random.Chance(OpeningShare) ? 0 : random.Next(recipe.ClipFrames - recipe.Frames + 1);
        var example =
            new Example(clip, NetworkBins.Draw(random, recipe.Bins), weights.Device, first..(first + recipe.Frames));
        Condition condition = Run(weights, example);

        // The side loss adds its gradient but not its value, so that the reported loss is the model's own.
        Flow deviation = new Layers(weights, Trains).Dense("doubt", condition.Features, Harmonics.ModelOrder + 1, 0);
        Tensor side = UncertaintyLoss.Of(example, condition.Mean.Value, deviation.Value);
        return MeanLoss.Of(example, condition.Mean.Value) + (side - side.detach());
    }

    public IEnumerable<string> Validate(Weights weights) =>
        validation.Score(weights.Device, example => [("mean", Run(weights, example).Mean.Value)]);

    public void Dispose() => _pool.Dispose();

    private Condition Run(Weights weights, Example example) =>
        example.Estimate(new ConditioningBranch(weights, recipe.UseGashp));
}
