using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Training.Data;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Losses;
using RealtimeEncoder.Training.Networks;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Stages;

/// <summary>
/// Trains the denoising branch on L_EDM + λ_IV·L_IV + γ·λ_rot·L_rot and the magnitude and ear losses, and the local
/// scale on its likelihood. All but L_EDM see the complete harmonics, mean and residual together.
/// </summary>
internal sealed class TeacherStage : IStage
{
    private const int FramesPerDraw = 20;

    /// <summary>Where the residual is cut off, in deviations.</summary>
    private const double Limit = 8;

    private readonly ClipPool<Pair> _pool;
    private readonly Validation _validation;
    private readonly Recipe _recipe;

    public TeacherStage(IClipSource clips, Validation validation, Checkpoint checkpoint)
    {
        (_validation, _recipe) = (validation, checkpoint.Recipe);
        var branch = new ConditioningBranch(checkpoint.Weights, _recipe.UseGashp);
        Pair Prepare(long index)
        {
            Random random = RandomDraws.For(~_recipe.Seed, index);
            (NetworkBins bins, Rotation turn) = (NetworkBins.Draw(random, _recipe.Bins), random.AnyRotation());
            ConditionedClip Condition(Spectra clip) =>
                ConditionedClip.Of(new(clip, bins, checkpoint.Weights.Device), branch);
            Spectra? turned = _recipe.UseRotationLoss && random.Chance(RotationLoss.Share)
                ? clips.Turned(index, turn)
                : null;
            Tensor ears = EarLoss.Ears([.. bins.Indices.Select(Spectra.Layout.FrequencyHz)]);
            return new(
                Condition(clips.Training(index)), turned is null ? null : Condition(turned), turn,
                ears.to(checkpoint.Weights.Device));
        }

        _pool = new(
            Prepare, pair => [.. pair.Clip.Tensors, .. pair.Turned?.Tensors ?? [], pair.Ears], uses: 32, _recipe.Seed);
    }

    public string Name => Teacher.Name;

    public string Trains => Teacher.Name;

    public double LearningRate => 3e-3;

    public bool OrthogonalSteps => false;

    public int BatchSize => 3;

    public Tensor Loss(Weights weights, long draw)
    {
        (Pair pair, Random random) = _pool.Draw(draw);
        Tensor frames = pair.Clip.DrawFrames(random, FramesPerDraw);
        ConditionedClip clip = pair.Clip.Select(frames);
        using var generator = new Generator((ulong)random.Next());
        Flow sigma = EdmPreconditioning.DrawSigma(generator, weights.Device, FramesPerDraw, 1, clip.White.Size(2));
        Tensor noise = randn(clip.White.Value.shape, generator: generator).to(weights.Device);
        Residual residual = clip.Residual(weights);
        var teacher = new Teacher(weights, residual);
        (Tensor loss, Tensor estimate) = Denoise(teacher, residual, clip, sigma, noise);
        if (pair.Turned?.Select(frames) is { } turned)
        {
            // The two renderings have references of their own, and are compared in the first one's.
            Tensor ratio = turned.Reference.TimesConjugate(clip.Reference)
                / (((turned.Reference.Power() + clip.Reference.Power()) / 2) + 1e-30);
            Tensor share = (2 * clip.Reference.Power()) / (turned.Reference.Power() + clip.Reference.Power() + 1e-30);
            Residual other = turned.Residual(weights);
            (Tensor turnedLoss, Tensor turnedEstimate) =
                Denoise(new(weights, other), other, turned, sigma, RotationLoss.Turn(noise, pair.Turn));
            loss = ((loss + turnedLoss) / 2)
                + (RotationLoss.Weight * RotationLoss.Of(estimate * share, turnedEstimate.Times(ratio), pair.Turn));
        }

        // A free draw knows nothing of the truth, as when sampling.
        var unit = new Flow(randn(noise.shape, generator: generator).to(weights.Device));
        Flow free = teacher.Denoise(unit / new EdmPreconditioning(sigma).In, sigma);
        Tensor sample = (residual.Mean + residual.Expand(free)).Value;
        if (_recipe.UseMagnitudeLoss)
        {
            loss += MagnitudeLoss.Of(free.Value, sample, clip.Truth.Value);
        }

        if (_recipe.UseEarLoss)
        {
            // Half of the listeners face the front.
            var head = Rotation.FromYawPitchRoll(random.Chance(0.5) ? 0 : random.NextDouble() * 360, 0, 0);
            loss += EarLoss.Weight * EarLoss.Of(sample, clip.Truth.Value, pair.Ears, head);
        }

        return loss / (2 * Harmonics.ModelCount);
    }

    public IEnumerable<string> Validate(Weights weights) =>
        _validation.ScoreSamples(weights, _recipe, (residual, noise) =>
        [("gaussian", noise * EdmPreconditioning.SigmaData),
            (Name, new Teacher(weights, residual).Path(noise, Sampling.ValidationSteps).Last())]);

    public void Dispose() => _pool.Dispose();

    private (Tensor Loss, Tensor Estimate) Denoise(
        Teacher teacher, Residual residual, ConditionedClip clip, Flow sigma, Tensor noise)
    {
        Tensor logScale = Residual.ToChannels(residual.LogScale).Value;

        // A Gaussian's negative log-likelihood, which beyond the limit grows only linearly, as Huber's loss does.
        Tensor deviations = (clip.White.Value * (-logScale).exp()).abs();
        Tensor scaleLoss = (logScale + (deviations.clamp_max(Limit) * (deviations - (deviations.clamp_max(Limit) / 2))))
            .sum(1, false).mean();

        var clean =
            new Flow((clip.White / residual.ChannelScale).Value.clamp(-Limit, Limit) * EdmPreconditioning.SigmaData);
        Flow denoised = teacher.Denoise(clean + (new Flow(noise) * sigma), sigma);
        Tensor estimate = (residual.Mean + residual.Expand(denoised)).Value;
        Tensor loss = scaleLoss + new EdmPreconditioning(sigma).Loss(denoised, clean);
        if (_recipe.UseIntensityLoss)
        {
            loss += IntensityLoss.Weight * IntensityLoss.Of(estimate, clip.Truth.Value);
        }

        return (loss, estimate);
    }

    /// <summary>A clip, and for some the same scene turned about the rig.</summary>
    private sealed record Pair(ConditionedClip Clip, ConditionedClip? Turned, Rotation Turn, Tensor Ears);
}
