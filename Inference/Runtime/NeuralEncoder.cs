using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Inference.Sampling;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference;

/// <summary>
/// Encodes frames with a model: its mean, plus some of a sampled remainder, plus diffuse-field equalisation of what
/// is still missing. Above the model's band the linear encoder takes over. With a causal model it allocates nothing
/// after construction. For one thread at a time.
/// </summary>
internal sealed class NeuralEncoder : ISpectralEncoder, IDisposable
{
    /// <summary>The network hands over to the linear encoder between these frequencies.</summary>
    private const double FadeStartHz = 6000, FadeEndHz = 7800;

    private readonly ISampler sampler;
    private readonly LinearEncoder plainEncoder;
    private readonly LinearEncoder fullEncoder;
    private readonly SpectralFrame plain;
    private readonly SpectralFrame[] history;
    private readonly BandEstimate estimate = new();
    private readonly float[] neuralShares;
    private readonly AudioBuffer equalisationShares;
    private readonly int[] stepCounts;
    private int newest;

    /// <param name="design">The rig's linear filters, if the caller has them already.</param>
    public NeuralEncoder(
        NeuralModel model, Rig rig, StftLayout layout, NeuralOptions options, LinearDesign? design = null)
    {
        if (rig.Microphones.Length != Hermitian.Size)
        {
            throw new InvalidInputException(
                $"The neural encoder takes {Hermitian.Size} microphones, and the rig has {rig.Microphones.Length}; "
                + "use the linear encoder.");
        }

        stepCounts = [.. model.StepCounts];
        (Steps, Detail) = (options.Steps, options.Detail);
        stepCounts = options.FixedSteps ? [Steps] : stepCounts;
        design ??= new LinearDesign(rig, layout);
        plainEncoder = new LinearEncoder(design, diffuseEq: false);
        fullEncoder = options.DiffuseEq ? new LinearEncoder(design, diffuseEq: true) : plainEncoder;
        sampler = model.ChunkFrames == 0
            ? new CausalSampler(model, rig, layout, design, options, stepCounts)
            : new ChunkSampler(model, rig, layout, options);
        equalisationShares = EqualisationShares.Of(design);
        plain = new SpectralFrame(Harmonics.Count, layout.Bins);
        history = [.. Enumerable.Range(0, DelayFrames + 1).Select(_ => new SpectralFrame(Hermitian.Size, layout.Bins))];
        neuralShares = [.. NetworkBins.All.Indices.Select(bin =>
            (float)Math.Clamp((FadeEndHz - layout.FrequencyHz(bin)) / (FadeEndHz - FadeStartHz), 0, 1))];
    }

    public int DelayFrames => sampler.DelayFrames;

    public ComputeReport Compute => sampler.Compute;

    /// <summary>What <see cref="Steps"/> may be, in rising order.</summary>
    public IReadOnlyList<int> StepCounts => stepCounts;

    public int Steps
    {
        get;
        set => field = Array.IndexOf(stepCounts, value) >= 0
            ? value
            : throw new InvalidInputException(
                $"The model does not run at {value} steps; choose from {string.Join(", ", StepCounts)}.");
    }

    /// <summary>See <see cref="NeuralOptions.Detail"/>.</summary>
    public double Detail
    {
        get;
        set => field = value is >= 0 and <= 1
            ? value
            : throw new InvalidInputException(FormattableString.Invariant($"The detail is {value}; choose 0 to 1."));
    }

    /// <summary>
    /// Whether the model gave NaN or infinity. The frame was then encoded linearly, and it starts afresh.
    /// </summary>
    public bool LastFrameFailed { get; private set; }

    public void Process(SpectralFrame microphones, SpectralFrame ambisonics)
    {
        microphones.CopyTo(history[newest]);
        newest = (newest + 1) % history.Length;
        sampler.Process(microphones, Steps, estimate);
        plainEncoder.Process(history[newest], plain);
        fullEncoder.Process(history[newest], ambisonics);
        LastFrameFailed = !float.IsFinite(TensorPrimitives.Sum<float>(estimate.Mean.All)
            + TensorPrimitives.Sum<float>(estimate.Remainder.All)
            + TensorPrimitives.Sum<float>(estimate.Unclaimed.All));
        if (!LastFrameFailed)
        {
            Blend(ambisonics);
        }
        else if (DelayFrames == 0)
        {
            sampler.Reset();
        }
    }

    /// <summary>Returns to the state before the first frame.</summary>
    public void Reset()
    {
        sampler.Reset();
        foreach (SpectralFrame frame in history)
        {
            frame.Clear();
        }
    }

    /// <summary>Runs everything once, so that no real frame waits for memory, shaders or the JIT compiler.</summary>
    public void WarmUp()
    {
        sampler.WarmUp();
        Process(new SpectralFrame(Hermitian.Size, plain.Bins), new SpectralFrame(Harmonics.Count, plain.Bins));
        Reset();
    }

    public void Dispose() => sampler.Dispose();

    private void Blend(SpectralFrame linear)
    {
        TensorPrimitives.Multiply(estimate.Unclaimed.All, equalisationShares.All, estimate.Unclaimed.All);
        for (int acn = 0; acn < linear.Channels; acn++)
        {
            Span<float> unclaimed = estimate.Unclaimed[Harmonics.DegreeOf(acn)];
            Blend(linear.Real(acn), plain.Real(acn), estimate.Mean.Real(acn), estimate.Remainder.Real(acn), unclaimed);
            Blend(
                linear.Imaginary(acn),
                plain.Imaginary(acn),
                estimate.Mean.Imaginary(acn),
                estimate.Remainder.Imaginary(acn),
                unclaimed);
        }
    }

    /// <summary>The remainder restores detail² of the missing power, and the equalisation the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Blend(
        Span<float> output, Span<float> unequalised, Span<float> mean, Span<float> remainder, Span<float> unclaimed)
    {
        float detail = (float)Detail, equalise = MathF.Sqrt(1 - (detail * detail));
        for (int at = 0; at < NetworkBins.Count; at += Lanes.Count)
        {
            var linear = new Lanes(output[(at + 1)..]);
            Lanes neural = new Lanes(mean[at..]) + (new Lanes(remainder[at..]) * detail)
                + ((linear - new Lanes(unequalised[(at + 1)..])) * new Lanes(unclaimed[at..]) * equalise);
            (linear + ((neural - linear) * new Lanes(neuralShares, at))).CopyTo(output[(at + 1)..]);
        }
    }
}
