using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Networks;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Data;

/// <summary>An example after the conditioning branch, which stays fixed while the sampler learns.</summary>
/// <param name="Colour">L for each bin, as in <see cref="RigTables.Residual"/>.</param>
/// <param name="Truth">In the network's frame of reference.</param>
/// <param name="White">What the mean misses of the truth, with L undone.</param>
/// <param name="Reference">The complex number that takes a point to the real spectra.</param>
internal sealed record ConditionedClip(Condition Condition, Flow Colour, Flow Truth, Flow White, Tensor Reference)
{
    /// <summary>Microphones can cancel by chance at a point. This bounds the truth relative to them.</summary>
    private const double Limit = 20;

    public IEnumerable<Tensor> Tensors =>
        [Condition.Features.Value, Condition.Mean.Value, Colour.Value, Truth.Value, White.Value, Reference];

    public static ConditionedClip Of(Example example, ConditioningBranch branch)
    {
        using var noGradients = no_grad();
        Condition condition = branch.Run(example.Features, example.Rig);
        Flow colour = example.Features.Constant(
            RigTables.ResidualOf(example.Physics), example.Physics.Length, 2 * Harmonics.Count, 2 * Harmonics.Count);
        var truth = new Flow((example.Truth / example.Length.clamp_min(1e-20)).clamp(-Limit, Limit));
        Flow white = (truth - condition.Mean).MatMul(new(colour.Value.inverse()));
        return new(condition, colour, truth, white, example.Phase * example.Length);
    }

    /// <summary>Random frames in which there is sound.</summary>
    public Tensor DrawFrames(Random random, int count)
    {
        float[] levels = [.. Reference.abs().amax([0, 2]).cpu().data<float>()];
        float threshold = levels.Max() * 1e-5f;
        long[] audible = [.. Enumerable.Range(0, levels.Length).Where(frame => levels[frame] >= threshold)];
        return tensor(random.GetItems(audible, count)).to(Reference.device);
    }

    public ConditionedClip Select(Tensor frames)
    {
        Flow Pick(Flow flow) => new(flow.Value.index_select(1, frames));
        return new(
            new(Pick(Condition.Features), Pick(Condition.Mean)), Colour, Pick(Truth),
            Pick(White), Reference.index_select(1, frames));
    }

    public Remainder Remainder(Weights weights) => new(weights, Condition, Colour);
}
