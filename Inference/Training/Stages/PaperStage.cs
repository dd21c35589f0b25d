using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Inference.Paper;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Training.Data;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Losses;
using RealtimeEncoder.Training.Networks;
using static System.FormattableString;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Stages;

/// <summary>Trains both of the paper's U-Nets together, on L_EDM + λ_IV·L_IV + γ·λ_rot·L_rot.</summary>
internal sealed class PaperStage(IClipSource clips, Recipe recipe) : IStage
{
    public string Name => PaperUNet.Name;

    public string Trains => PaperUNet.Name;

    public double LearningRate => 1e-4;

    public bool OrthogonalSteps => false;

    public int BatchSize => 1;

    public Tensor Loss(Weights weights, long draw)
    {
        Random random = RandomDraws.For(~recipe.Seed, draw);
        using var generator = new Generator((ulong)random.Next());
        Flow sigma = EdmPreconditioning.DrawSigma(generator, weights.Device, 1, 1, 1, 1);
        Tensor noise = Noise(generator, weights.Device);
        Pass pass = Denoise(weights, clips.Training(draw), sigma, noise);
        Tensor loss = new EdmPreconditioning(sigma).Loss(new(pass.Estimate), new(pass.Truth));
        loss = recipe.UseIntensityLoss
            ? loss + (IntensityLoss.Weight * IntensityLoss.Of(pass.Estimate, pass.Truth))
            : loss;
        Rotation turn = random.AnyRotation();
        if (recipe.UseRotationLoss && random.Chance(RotationLoss.Share) && clips.Turned(draw, turn) is { } turnedClip)
        {
            Pass turned = Denoise(weights, turnedClip, sigma, RotationLoss.Turn(noise, turn));
            Tensor common = ((pass.Scale + turned.Scale) / 2) + 1e-20;
            loss += RotationLoss.Weight
                * RotationLoss.Of(pass.Estimate * pass.Scale / common, turned.Estimate * turned.Scale / common, turn);
        }

        return loss / (2 * Harmonics.ModelCount);
    }

    public IEnumerable<string> Validate(Weights weights)
    {
        using var generator = new Generator(0);
        double ErrorDb(Spectra clip)
        {
            using var scope = NewDisposeScope();
            var network = new PaperUNet(weights);
            (Flow spectra, Flow truth, Flow scale) = Images(clip, weights.Device);
            Flow condition = network.Condition(spectra), noise = AsImages(Noise(generator, weights.Device));
            Flow sample = Sampling.Path(
                noise, Sampling.ValidationSteps, (x, sigma) => network.Denoise(x, sigma, condition)).Last();
            Tensor error = ((sample - truth) * scale).Value.norm() / (truth * scale).Value.norm();
            return 20 * Math.Log10(error.item<float>());
        }

        return [.. clips.Validation().GroupBy(clip => clip.Set).Select(set =>
            Invariant($"{set.Key}: a sample's error is {set.Average(clip => ErrorDb(clip.Clip)):0.0} dB"))];
    }

    public void Dispose()
    {
    }

    private static Flow AsImages(Tensor frames) => new(frames.transpose(0, 1).unsqueeze(0));

    private static Tensor AsFrames(Flow images) => images.Value[0].transpose(0, 1);

    private Tensor Noise(Generator generator, Device device) =>
        randn([recipe.Frames, 2 * Harmonics.ModelCount, NetworkBins.Count], generator: generator).to(device);

    /// <summary>The network's input and target, and the factors that were divided out of both.</summary>
    private (Flow Spectra, Flow Truth, Flow Scale) Images(Spectra clip, Device device)
    {
        int frames = recipe.Frames;
        var features = new ChunkFeatures(new Gashp(clip.Rig, Spectra.Layout), Spectra.Layout, frames);
        float[] truth = new float[ChunkFeatures.Offset(2 * Harmonics.ModelCount, 0, frames)];
        for (int frame = 0; frame < Math.Min(frames, clip.Truth.Length); frame++)
        {
            features.Write(clip.Microphones[frame], frame);
            ChunkFeatures.Paint(clip.Truth[frame], frame, frames, truth);
        }

        features.Normalise();
        features.DivideByScales(truth);
        Flow Load(float[] values) => new(tensor(values).reshape(1, -1, frames, NetworkBins.Count).to(device));
        return (Load(features.Images), Load(truth), Load(features.Scales));
    }

    /// <summary>Noise and results are frames × channels × bins, as the losses want them.</summary>
    private Pass Denoise(Weights weights, Spectra clip, Flow sigma, Tensor noise)
    {
        var network = new PaperUNet(weights);
        (Flow spectra, Flow truth, Flow scale) = Images(clip, weights.Device);
        Flow denoised = network.Denoise(truth + (AsImages(noise) * sigma), sigma, network.Condition(spectra));
        return new(AsFrames(denoised), AsFrames(truth), AsFrames(scale));
    }

    private sealed record Pass(Tensor Estimate, Tensor Truth, Tensor Scale);
}
