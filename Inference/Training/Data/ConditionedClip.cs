using RealtimeEncoder.Inference.Sampling;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Networks;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Data;

/// <summary>An example after the conditioning branch, which stays fixed while the sampler learns.</summary>
/// <param name="Truth">In the network's frame of reference.</param>
/// <param name="White">What the mean misses of the truth, with the colour L undone.</param>
/// <param name="Reference">The complex number that takes a point to the real spectra.</param>
internal sealed record ConditionedClip(
    Condition Condition, ResidualFlows Tables, Flow Truth, Flow White, Tensor Reference)
{
    /// <summary>Microphones can cancel by chance at a point. This bounds the truth relative to them.</summary>
    private const double Limit = 20;

    public IEnumerable<Tensor> Tensors =>
        new[] { Condition.Features, Condition.Mean, Tables.Colour, Tables.Deviations, Truth, White }
            .Select(flow => flow.Value).Append(Reference);

    public static ConditionedClip Of(Example example, ConditioningBranch branch)
    {
        using var noGradients = no_grad();
        Condition condition = example.Estimate(branch);
        Dictionary<string, float[]> tables = ResidualTables.Of(example.Physics);
        var residual =
            new ResidualFlows(example.Physics.Length, (name, shape) => example.Features.Constant(tables[name], shape));
        var truth = new Flow((example.Truth / example.Length.clamp_min(1e-20)).clamp(-Limit, Limit));
        Flow white =
            (truth - condition.Mean).MixPerBin(new(residual.Colour.Value.permute(2, 0, 1).inverse().permute(1, 2, 0)));
        return new(condition, residual, truth, white, example.Phase * example.Length);
    }

    /// <summary>Random frames in which there is sound.</summary>
    public Tensor DrawFrames(Random random, int count)
    {
        float[] levels = [.. Reference.abs().amax([1, 2]).cpu().data<float>()];
        float threshold = levels.Max() * 1e-5f;
        long[] audible = [.. Enumerable.Range(0, levels.Length).Where(frame => levels[frame] >= threshold)];
        return tensor(random.GetItems(audible, count)).to(Reference.device);
    }

    public ConditionedClip Select(Tensor frames)
    {
        Flow Pick(Flow flow) => new(flow.Value.index_select(0, frames));
        return new(
            new(Pick(Condition.Features), Pick(Condition.Mean)), Tables, Pick(Truth),
            Pick(White), Reference.index_select(0, frames));
    }

    public Residual Residual(Weights weights) => new(weights, Condition, Tables);
}
