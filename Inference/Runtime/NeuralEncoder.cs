using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Inference.Sampling;
using RealtimeEncoder.Inference.Streaming;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference;

/// <summary>
/// Encodes frames with a model: its mean, plus some of a sampled remainder, plus diffuse-field equalisation of what
/// is still missing. Above the model's band the linear encoder takes over. With a causal model it allocates nothing
/// after construction. For one thread at a time.
/// </summary>
internal sealed class NeuralEncoder : INetwork
{
    /// <summary>The network hands over to the linear encoder between these frequencies.</summary>
    private const double FadeStartHz = 7000, FadeEndHz = 7900;

    /// <summary>The transform of the loudest input that is let in stays far below this.</summary>
    private const float LargestBin = 1e18f;

    private readonly ISampler _sampler;
    private readonly LinearEncoder _plainEncoder;
    private readonly SpectralFrame _plain = new(Harmonics.Count, NetworkBins.Count + 1);
    private readonly AnalysedFrame[] _history;
    private readonly BandEstimate _estimate = new();
    private readonly float[] _neuralShares;
    private readonly AudioBuffer _equalisationShares;
    private readonly int[] _stepCounts;
    private readonly bool[] _isInvented;
    private int _newest;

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

        (Model, _stepCounts) = (model.Id, [.. model.StepCounts]);
        (Steps, Detail) = (options.Steps, options.Detail);
        _stepCounts = options.FixedSteps ? [Steps] : _stepCounts;
        design ??= new LinearDesign(rig, layout);
        _plainEncoder = new LinearEncoder(design, diffuseEq: false);
        _sampler = model.ChunkFrames == 0
            ? new CausalSampler(model, rig, layout, design, options, _stepCounts)
            : new ChunkSampler(model, rig, layout, options);
        bool isFlat = new RigShape(rig).Dimensions < 3;
        _isInvented = [.. Enumerable.Range(0, Harmonics.Count)
            .Select(acn => isFlat && RigAnalysis.IsHidden(acn, design.Filters))];
        _equalisationShares = EqualisationShares.Of(design);
        _history =
            [.. Enumerable.Range(0, DelayFrames + 1).Select(_ => new AnalysedFrame(Hermitian.Size, layout.Bins))];
        _neuralShares = [.. NetworkBins.All.Indices.Select(bin =>
            (float)Math.Clamp((FadeEndHz - layout.FrequencyHz(bin)) / (FadeEndHz - FadeStartHz), 0, 1))];
    }

    public string Model { get; }

    public int DelayFrames => _sampler.DelayFrames;

    public ComputeReport Compute => _sampler.Compute;

    /// <summary>What <see cref="Steps"/> may be, in rising order.</summary>
    public IReadOnlyList<int> StepCounts => _stepCounts;

    public int Steps
    {
        get;
        set => field = Array.IndexOf(_stepCounts, value) >= 0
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

    public bool TryEncode(AnalysedFrame frame, int skippedFrames, SpectralFrame ambisonics)
    {
        frame.CopyTo(_history[_newest]);
        _newest = (_newest + 1) % _history.Length;
        _sampler.Process(frame.Microphones, Steps, _estimate);
        _plainEncoder.Process(_history[_newest].Microphones, _plain);
        _history[_newest].Linear.CopyTo(ambisonics);
        Blend(ambisonics);
        bool succeeded = SampleGuard.IsSound(ambisonics.All, LargestBin);
        if (!succeeded && DelayFrames == 0)
        {
            _sampler.Reset();
        }

        return succeeded;
    }

    /// <summary>Returns to the state before the first frame.</summary>
    public void Reset()
    {
        _sampler.Reset();
        foreach (AnalysedFrame frame in _history)
        {
            frame.Clear();
        }
    }

    /// <summary>Runs everything once, so that no real frame waits for memory, shaders or the JIT compiler.</summary>
    public void WarmUp()
    {
        _sampler.WarmUp();
        int bins = _history[0].Linear.Bins;
        TryEncode(new AnalysedFrame(Hermitian.Size, bins), 0, new SpectralFrame(Harmonics.Count, bins));
        Reset();
    }

    public void Dispose() => _sampler.Dispose();

    /// <summary>The remainder restores detail² of the missing power, and the equalisation the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Blend(SpectralFrame output)
    {
        TensorPrimitives.Multiply(_estimate.Unclaimed.All, _equalisationShares.All, _estimate.Unclaimed.All);
        float equalise = (float)Math.Sqrt(1 - (Detail * Detail));
        for (int acn = 0; acn < output.Channels; acn++)
        {
            // Along an axis that a flat rig lacks there is only the sample, which blurs the image. It comes in later.
            float detail = (float)(_isInvented[acn] ? Detail * Detail : Detail);
            Span<float> unclaimed = _estimate.Unclaimed[Harmonics.DegreeOf(acn)];
            for (int at = 0, vector = 0; at < NetworkBins.Count; at += Lanes.Count, vector++)
            {
                ComplexVector linear = InBand(output, acn, at);
                ComplexVector neural = ComplexVector.Of(_estimate.Mean, acn, vector)
                    + (ComplexVector.Of(_estimate.Remainder, acn, vector) * detail)
                    + ((linear - InBand(_plain, acn, at)) * (new Lanes(unclaimed[at..]) * equalise));
                ComplexVector blend = linear + ((neural - linear) * new Lanes(_neuralShares, at));
                blend.Real.CopyTo(output.Real(acn)[(at + 1)..]);
                blend.Imaginary.CopyTo(output.Imaginary(acn)[(at + 1)..]);
            }
        }
    }

    /// <summary>The network's bins begin at the frame's second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexVector InBand(SpectralFrame frame, int acn, int at) =>
        new(new(frame.Real(acn)[(at + 1)..]), new(frame.Imaginary(acn)[(at + 1)..]));
}
