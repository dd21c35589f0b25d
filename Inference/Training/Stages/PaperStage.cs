using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Features;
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
    private const int ValidationSteps = 16;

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
            loss += RotationLoss.Weight * RotationLoss.Of(
                pass.Estimate, turned.Estimate * (turned.Scale / pass.Scale), turn);
        }

        return loss / (2 * Harmonics.Count);
    }

    public IEnumerable<string> Validate(Weights weights)
    {
        using var generator = new Generator(0);
        double ErrorDb(Spectra clip)
        {
            using var scope = NewDisposeScope();
            var network = new PaperUNet(weights);
            (Flow spectra, Flow truth, _) = Images(clip, weights.Device);
            Flow condition = network.Condition(spectra), noise = ChannelsFirst(Noise(generator, weights.Device));
            Flow sample =
                Sampling.Path(noise, ValidationSteps, (x, sigma) => network.Denoise(x, sigma, condition)).Last();
            return 20 * Math.Log10(((sample - truth).Value.norm() / truth.Value.norm()).item<float>());
        }

        return [.. clips.Validation().GroupBy(clip => clip.Set).Select(set =>
            Invariant($"{set.Key}: a sample's error is {set.Average(clip => ErrorDb(clip.Clip)):0.0} dB"))];
    }

    public void Dispose()
    {
    }

    private static Flow ChannelsFirst(Tensor x) => new(x.permute(0, 3, 1, 2));

    private Tensor Noise(Generator generator, Device device) =>
        randn([1, recipe.Frames, NetworkBins.Count, 2 * Harmonics.Count], generator: generator).to(device);

    /// <summary>The network's input and target, and the factor that was divided out of both.</summary>
    private (Flow Spectra, Flow Truth, float Scale) Images(Spectra clip, Device device)
    {
        int frames = recipe.Frames;
        var features = new ChunkFeatures(new Gashp(clip.Rig, Spectra.Layout), Spectra.Layout, frames);
        float[] truth = new float[ChunkFeatures.Offset(2 * Harmonics.Count, 0, frames)];
        for (int frame = 0; frame < Math.Min(frames, clip.Truth.Length); frame++)
        {
            features.Write(clip.Microphones[frame], frame);
            ChunkFeatures.Paint(clip.Truth[frame], frame, frames, truth);
        }

        float scale = features.Normalise() + 1e-20f;
        Flow Load(float[] values) => new(tensor(values).reshape(1, -1, frames, NetworkBins.Count).to(device));
        return (Load(features.Images), Load(truth) * (1 / scale), scale);
    }

    /// <summary>Noise and results have their channels last, as the losses want them.</summary>
    private Pass Denoise(Weights weights, Spectra clip, Flow sigma, Tensor noise)
    {
        var network = new PaperUNet(weights);
        (Flow spectra, Flow truth, float scale) = Images(clip, weights.Device);
        Flow denoised = network.Denoise(truth + (ChannelsFirst(noise) * sigma), sigma, network.Condition(spectra));
        return new(denoised.Value.permute(0, 2, 3, 1), truth.Value.permute(0, 2, 3, 1), scale);
    }

    private sealed record Pass(Tensor Estimate, Tensor Truth, float Scale);
}
