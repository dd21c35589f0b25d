using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Training.Data;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Losses;
using RealtimeEncoder.Training.Networks;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Stages;

/// <summary>Trains the conditioning branch to predict the mean of the harmonics.</summary>
internal sealed class MeanStage(IClipSource clips, Validation validation, Recipe recipe) : IStage
{
    private const double DraftWeight = 0.3;

    private readonly ClipPool<Spectra> pool = new(clips.Training, _ => [], uses: 5, recipe.Seed);

    public string Name => "mean";

    public string Trains => ConditioningBranch.Name;

    public double LearningRate => 4e-3;

    public bool OrthogonalSteps => true;

    public int BatchSize => 3;

    public Tensor Loss(Weights weights, long draw)
    {
        (Spectra clip, Random random) = pool.Draw(draw);
        var example = new Example(clip, NetworkBins.Draw(random, recipe.Bins), weights.Device);
        Condition condition = Run(weights, example);

        // The side losses add their gradient but not their value, so that the reported loss is the model's own.
        Tensor draft = MeanLoss.Of(example, condition.Draft!.Value);
        Flow doubt = new Layers(weights, Trains).Dense("doubt", condition.Features, Harmonics.MaxDegree + 1, 0);
        Tensor side = (DraftWeight * draft) + DoubtLoss.Of(example, condition.Mean.Value, doubt.Value);
        return MeanLoss.Of(example, condition.Mean.Value) + (side - side.detach());
    }

    public IEnumerable<string> Validate(Weights weights) =>
        validation.Score(weights.Device, example => [("mean", Run(weights, example).Mean.Value)]);

    public void Dispose() => pool.Dispose();

    private Condition Run(Weights weights, Example example) =>
        new ConditioningBranch(weights, recipe.UseGashp).Run(example.Features, example.Rig);
}
