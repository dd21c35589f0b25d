using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Training.Data;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Losses;
using RealtimeEncoder.Training.Networks;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Stages;

/// <summary>
/// Trains the denoising branch on L_EDM + λ_IV·L_IV + γ·λ_rot·L_rot and the magnitude loss, and the local scale on its
/// likelihood. All but L_EDM see the complete harmonics, mean and remainder together.
/// </summary>
internal sealed class TeacherStage : IStage
{
    private const int FramesPerDraw = 20;

    /// <summary>Enough for the solver to converge nearly, and quicker than the full 64.</summary>
    private const int ValidationSteps = 16;

    /// <summary>Where the remainder is cut off, in deviations.</summary>
    private const double Limit = 8;

    private readonly ClipPool<Pair> pool;
    private readonly Validation validation;
    private readonly Recipe recipe;

    public TeacherStage(IClipSource clips, Validation validation, Checkpoint checkpoint)
    {
        (this.validation, recipe) = (validation, checkpoint.Recipe);
        var branch = new ConditioningBranch(checkpoint.Weights, recipe.UseGashp);
        Pair Prepare(long index)
        {
            Random random = RandomDraws.For(~recipe.Seed, index);
            (NetworkBins bins, Rotation turn) = (NetworkBins.Draw(random, recipe.Bins), random.AnyRotation());
            ConditionedClip Condition(Spectra clip) =>
                ConditionedClip.Of(new(clip, bins, checkpoint.Weights.Device), branch);
            Spectra? turned = recipe.UseRotationLoss && random.Chance(RotationLoss.Share)
                ? clips.Turned(index, turn)
                : null;
            return new(Condition(clips.Training(index)), turned is null ? null : Condition(turned), turn);
        }

        pool = new(Prepare, pair => pair.Clip.Tensors.Concat(pair.Turned?.Tensors ?? []), uses: 32, recipe.Seed);
    }

    public string Name => Teacher.Name;

    public string Trains => Teacher.Name;

    public double LearningRate => 3e-3;

    public bool OrthogonalSteps => false;

    public int BatchSize => 3;

    public Tensor Loss(Weights weights, long draw)
    {
        (Pair pair, Random random) = pool.Draw(draw);
        Tensor frames = pair.Clip.DrawFrames(random, FramesPerDraw);
        ConditionedClip clip = pair.Clip.Select(frames);
        using var generator = new Generator((ulong)random.Next());
        Flow sigma = EdmPreconditioning.DrawSigma(generator, weights.Device, clip.White.Size(0), FramesPerDraw, 1);
        Tensor noise = randn(clip.White.Value.shape, generator: generator).to(weights.Device);
        (Tensor loss, Tensor estimate) = Denoise(weights, clip, sigma, noise, generator);
        if (pair.Turned?.Select(frames) is { } turned)
        {
            // The two renderings have references of their own, and are compared in the first one's.
            Tensor ratio = turned.Reference.TimesConjugate(clip.Reference)
                / (((turned.Reference.Power() + clip.Reference.Power()) / 2) + 1e-30);
            Tensor share = (2 * clip.Reference.Power()) / (turned.Reference.Power() + clip.Reference.Power() + 1e-30);
            (Tensor turnedLoss, Tensor turnedEstimate) =
                Denoise(weights, turned, sigma, RotationLoss.Turn(noise, pair.Turn), generator);
            loss = ((loss + turnedLoss) / 2)
                + (RotationLoss.Weight * RotationLoss.Of(estimate * share, turnedEstimate.Times(ratio), pair.Turn));
        }

        return loss / (2 * Harmonics.Count);
    }

    public IEnumerable<string> Validate(Weights weights) =>
        validation.ScoreSamples(weights, recipe, (remainder, noise) =>
        [("gaussian", noise * EdmPreconditioning.SigmaData),
            (Name, new Teacher(weights, remainder).Path(noise, ValidationSteps).Last())]);

    public void Dispose() => pool.Dispose();

    private (Tensor Loss, Tensor Estimate) Denoise(
        Weights weights, ConditionedClip clip, Flow sigma, Tensor noise, Generator generator)
    {
        Remainder remainder = clip.Remainder(weights);
        Tensor logScale = Remainder.ToChannels(remainder.LogScale).Value;
        Tensor surprise = (clip.White.Value * (-logScale).exp()).abs();
        Tensor likelihood = (logScale + (surprise.clamp_max(Limit) * (surprise - (surprise.clamp_max(Limit) / 2))))
            .sum(-1, false).mean();

        var clean =
            new Flow((clip.White / remainder.ChannelScale).Value.clamp(-Limit, Limit) * EdmPreconditioning.SigmaData);
        (Teacher teacher, EdmPreconditioning edm) = (new(weights, remainder), new(sigma));
        Flow denoised = teacher.Denoise(clean + (new Flow(noise) * sigma), sigma);
        Tensor estimate = (remainder.Mean + remainder.Expand(denoised)).Value;
        Tensor loss = likelihood + edm.Loss(denoised, clean);
        loss = recipe.UseIntensityLoss
            ? loss + (IntensityLoss.Weight * IntensityLoss.Of(estimate, clip.Truth.Value))
            : loss;
        if (recipe.UseMagnitudeLoss)
        {
            Flow free =
                teacher.Denoise(new Flow(randn(noise.shape, generator: generator).to(weights.Device)) / edm.In, sigma);
            loss += MagnitudeLoss.Of(free.Value, (remainder.Mean + remainder.Expand(free)).Value, clip.Truth.Value);
        }

        return (loss, estimate);
    }

    /// <summary>A clip, and for some the same scene turned about the rig.</summary>
    private sealed record Pair(ConditionedClip Clip, ConditionedClip? Turned, Rotation Turn);
}
