using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Training.Graphs;

namespace RealtimeEncoder.Training.Networks;

/// <summary>
/// The paper's own network, on images of 1 × channels × frames × bins: a conditioning U-Net and a denoising U-Net of
/// base 32 and multipliers 1-2-4-8, with one ResNet block per scale and 4-head attention at the three lowest.
/// </summary>
internal sealed class PaperUNet(Weights weights)
{
    public const string Name = "unet";
    public const int Base = 32;

    /// <summary>The number of frames must be a multiple of this, since it is halved three times.</summary>
    public const int FrameMultiple = 8;

    private const int Heads = 4;
    private const int Groups = 8;

    /// <summary>
    /// Keys and values are averaged down to at most this size. At 128 × 128, attention would take 4 GB.
    /// </summary>
    private const int AttendedSize = 16;

    private static readonly int[] Multipliers = [1, 2, 4, 8];

    private readonly Layers _layers = new(weights, Name);

    /// <summary>c = F_cond(x, D).</summary>
    public Flow Condition(Flow spectra) => UNet(_layers["condition"], spectra, null, Base, gain: 1);

    /// <param name="sigma">Of shape 1 × 1 × 1 × 1.</param>
    public Flow Denoise(Flow noisy, Flow sigma, Flow condition)
    {
        var edm = new EdmPreconditioning(sigma);
        Flow waves = _layers.Dense("waves", edm.Noise.Reshape(1, 1), Base, 4).Sin();
        Flow level = _layers.Dense("level", waves, 4 * Base).Silu();
        return edm.Denoise(noisy, unit =>
            UNet(_layers["denoise"], Flow.Concat(1, unit, condition), level, 2 * Harmonics.ModelCount, gain: 0));
    }

    /// <param name="level">The noise embedding. The conditioning branch has none, and no attention.</param>
    private static Flow UNet(Layers layers, Flow input, Flow? level, int outputs, double gain)
    {
        Flow Scale(string name, Flow x, int scale)
        {
            x = ResNet(layers[name], x, level, Base * Multipliers[scale]);
            return level is not null && scale > 0 ? Attend(layers[name]["attention"], x) : x;
        }

        // With 28 channels, libtorch's and ONNX Runtime's convolutions disagree; with whole blocks of 16 they do not.
        Flow blank = input.Slice(1, ..(Base - (input.Size(1) % Base))) * 0;
        Flow first = layers.Convolution("in", Flow.Concat(1, input, blank), Base), x = first;
        Stack<Flow> skips = [];
        for (int scale = 0; scale < Multipliers.Length; scale++)
        {
            x = scale == 0 ? x : layers.Convolution($"halve{scale}", x, x.Size(1), stride: 2);
            skips.Push(x = Scale($"down{scale}", x, scale));
        }

        Flow lowest = skips.Pop();
        x = level is null ? x : Scale("up3", Flow.Concat(1, ResNet(layers["middle"], x, level, x.Size(1)), lowest), 3);
        for (int scale = Multipliers.Length - 2; scale >= 0; scale--)
        {
            x = Scale($"up{scale}", Flow.Concat(1, Upsample(x), skips.Pop()), scale);
        }

        // Normalisation hides the level, so the output also sees the first layer as it is.
        x = Flow.Concat(1, GroupNorm(layers["end"], x).Silu(), first);
        return layers.Convolution("out", x, Base, gain: gain).Slice(1, ..outputs);
    }

    private static Flow ResNet(Layers layers, Flow x, Flow? level, int outputs)
    {
        Flow hidden = layers.Convolution("first", GroupNorm(layers["before"], x).Silu(), outputs);
        hidden = GroupNorm(layers["between"], hidden);
        hidden = level is null ? hidden : hidden + layers.Dense("level", level, outputs).Reshape(outputs, 1, 1);
        return layers.Convolution("second", hidden.Silu(), outputs, gain: 0.3)
            + (x.Size(1) == outputs ? x : layers.Pointwise("skip", x, outputs));
    }

    private static Flow Attend(Layers layers, Flow x)
    {
        (int channels, int frames, int bins) = (x.Size(1), x.Size(2), x.Size(3));
        int rows = Enumerable.Range(1, AttendedSize).Last(count => frames % count == 0);
        Flow normal = GroupNorm(layers["before"], x);
        Flow pooled = normal.Reshape(channels * frames, AttendedSize, -1).Mean(2)
            .Reshape(channels * rows, frames / rows, AttendedSize).Mean(1).Reshape(1, channels, rows, AttendedSize);
        Flow Project(string name, Flow source) =>
            layers.Pointwise(name, source, channels).Reshape(Heads, channels / Heads, -1);
        Flow attention = Project("queries", normal).Permute(0, 2, 1)
            .MatMul(Project("keys", pooled) * Math.Sqrt((double)Heads / channels)).Softmax();
        Flow result = Project("values", pooled).MatMul(attention.Permute(0, 2, 1)).Reshape(1, channels, frames, bins);
        return x + layers.Pointwise("out", result, channels, gain: 0.3);
    }

    private static Flow GroupNorm(Layers layers, Flow x)
    {
        Flow groups = x.Reshape(Groups, -1);
        groups -= groups.Mean(1);
        groups /= ((groups * groups).Mean(1) + 1e-5).Sqrt();
        return (groups.Reshape(x.Value.shape) * (layers.Weight("gain", 0, x.Size(1), 1, 1) + 1))
            + layers.Weight("shift", 0, x.Size(1), 1, 1);
    }

    /// <summary>Repeats each frame and each bin.</summary>
    private static Flow Upsample(Flow x)
    {
        Flow values = x.Reshape(-1, 1), rows = Flow.Concat(1, values, values).Reshape(-1, 2 * x.Size(3));
        return Flow.Concat(1, rows, rows).Reshape(1, x.Size(1), 2 * x.Size(2), 2 * x.Size(3));
    }
}
