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
using RealtimeEncoder.Inference.Estimation;
using RealtimeEncoder.Inference.Models;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Inference.Sampling;
using RealtimeEncoder.Inference.Streaming;
using RealtimeEncoder.Inference.Timing;
using RealtimeEncoder.Inference.Version1;

namespace RealtimeEncoder.Inference;

/// <summary>
/// Encodes frames with a model. Up to 8 kHz that is its mean, plus some of a sampled residual, plus diffuse fill for
/// what is still missing; from there to 20 kHz the treble encoder; and beyond, the linear one. With a causal model it
/// allocates nothing after construction. For one thread at a time, but see <see cref="Prepare"/>.
/// </summary>
internal sealed class NeuralEncoder : INetwork
{
    /// <summary>The transform of the loudest input that is let in stays far below this.</summary>
    private const float LargestBin = 1e18f;

    /// <summary>
    /// The residual's gain is this power of the detail. Noise is spread over its whole frame and is heard before a
    /// clap, which the fill is not, so low settings lean on the fill.
    /// </summary>
    private const double DetailTaper = 1.3;

    private readonly ISampler _sampler;
    private readonly FrontEnd _front;
    private readonly DiffuseFill? _fill;
    private readonly (AnalysedFrame Frame, SpectralFrame Treble)[] _delayed;
    private readonly BandEstimate _estimate = new();
    private readonly float[] _neuralShares;
    private readonly float[] _linearShares;
    private readonly int[] _stepCounts;
    private readonly bool[] _isInvented;
    private int _oldest;

    public NeuralEncoder(ModelFile model, Rig rig, StftLayout layout, NeuralOptions options, LinearDesign design)
    {
        MicrophoneCounts.Check(
            rig, takesOnlyFive: model.Version == 1 || model.ChunkFrames > 0, "use the linear encoder");
        (Model, _stepCounts) = (model.Id, [.. model.StepCounts]);
        (Steps, Detail) = (options.Steps, options.Detail);
        _stepCounts = options.FixedSteps ? [Steps] : _stepCounts;
        Task<WhitenedArray> array = Task.Run(() => WhitenedArray.Of(rig, design));
        Task<FrontEnd> front = Task.Run(() => new FrontEnd(rig, layout, design, Stages));
        Task<DiffuseFill?> fill = Task.Run(() => options.DiffuseEq ? new DiffuseFill(design) : null);
        var deadline = TimeSpan.FromSeconds(layout.HopSeconds / 2);
        _sampler = model switch
        {
            { ChunkFrames: > 0 } => new ChunkSampler(model, rig, layout, options.Seed, options.Compute),
            { Version: 1 } => new Version1Sampler(
                model, array.GetAwaiter().GetResult(), _stepCounts, options.Seed, options.Compute, deadline),
            _ => new CausalSampler(model, array, _stepCounts, options.Seed, options.Compute, deadline, Stages),
        };
        (_front, _fill) = (front.GetAwaiter().GetResult(), fill.GetAwaiter().GetResult());

        bool isFlat = new RigShape(rig).Dimensions < 3;
        _isInvented = [.. Enumerable.Range(0, Harmonics.Count)
            .Select(acn => isFlat && RigAnalysis.IsHidden(acn, design.Filters))];
        _delayed = [.. Enumerable.Range(0, DelayFrames + 1).Select(_ =>
            (new AnalysedFrame(rig.Microphones.Length, layout.Bins), new SpectralFrame(Harmonics.Count, layout.Bins)))];
        _neuralShares = [.. NetworkBins.All.Indices.Select(bin => 1 - _front.TrebleShares[bin])];
        _linearShares =
            [.. _front.TrebleShares.Select((share, bin) => bin is > 0 and <= NetworkBins.Count ? 0 : 1 - share)];
    }

    public string Model { get; }

    public int DelayFrames => _sampler.DelayFrames;

    public ComputeReport Compute => _sampler.Compute;

    public StageClock Stages { get; } = new();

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

    public void Prepare(AnalysedFrame frame) => _front.Prepare(frame);

    public bool TryEncode(AnalysedFrame frame, int skippedFrames, SpectralFrame ambisonics)
    {
        Stages.Start();
        (SpectralFrame echoes, SpectralFrame treble) = _front.Take(frame, skippedFrames);
        _sampler.Skip(skippedFrames);
        _sampler.Process(frame, echoes, Steps, wantsResidual: Detail > 0, _estimate);
        if (DelayFrames > 0)
        {
            frame.CopyTo(_delayed[_oldest].Frame);
            treble.CopyTo(_delayed[_oldest].Treble);
            _oldest = (_oldest + 1) % _delayed.Length;
            (frame, treble) = _delayed[_oldest];
        }

        // The residual restores the square of its gain of the missing power, and the fill the rest.
        float residualGain = (float)Math.Pow(Detail, DetailTaper);
        AddResidual(residualGain);
        _fill?.AddTo(
            _estimate.Mean, frame.Denoised, _estimate.Diffuseness, MathF.Sqrt(1 - (residualGain * residualGain)));
        JoinBands(treble, frame.Linear, ambisonics);
        Stages.Lap(Stage.Fill);
        bool succeeded = SampleGuard.IsSound(ambisonics.All, LargestBin);
        if (!succeeded && DelayFrames == 0)
        {
            _sampler.Reset();
            _fill?.Reset();
        }

        return succeeded;
    }

    /// <summary>Returns to the state before the first frame.</summary>
    public void Reset()
    {
        _front.Reset();
        _sampler.Reset();
        _fill?.Reset();
        foreach ((AnalysedFrame frame, SpectralFrame treble) in _delayed)
        {
            frame.Clear();
            treble.Clear();
        }
    }

    /// <summary>Runs everything once, so that no real frame waits for memory, shaders or the JIT compiler.</summary>
    public void WarmUp()
    {
        _sampler.WarmUp();
        SpectralFrame shape = _delayed[0].Frame.Microphones;
        (AnalysedFrame silence, SpectralFrame result) =
            (new(shape.Channels, shape.Bins), new(Harmonics.Count, shape.Bins));
        for (int frame = 0; frame < 4; frame++)
        {
            silence.Capsules.Dead = new(frame == 2 ? 1u : 0);
            TryEncode(silence, frame / 3, result);
        }

        Reset();
    }

    public void Dispose() => _sampler.Dispose();

    private void AddResidual(float gain)
    {
        for (int row = 0, length = 2 * NetworkBins.Count; row < Harmonics.Count && gain > 0; row++)
        {
            // Along an axis that a flat rig lacks there is only the sample, which blurs the image. It comes in later.
            float share = _isInvented[row] ? gain * gain : gain;
            Span<float> mean = _estimate.Mean.All.Slice(row * length, length);
            TensorPrimitives.MultiplyAdd(_estimate.Residual.All.Slice(row * length, length), share, mean, mean);
        }
    }

    /// <summary>The treble comes faded already. The network's bins begin at the frame's second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void JoinBands(SpectralFrame treble, SpectralFrame linear, SpectralFrame output)
    {
        for (int row = 0; row < 2 * Harmonics.Count; row++)
        {
            Range all = (row * output.Stride)..((row * output.Stride) + output.Bins);
            TensorPrimitives.MultiplyAdd(linear.All[all], _linearShares, treble.All[all], output.All[all]);
            Span<float> band = output.All[all].Slice(1, NetworkBins.Count);
            TensorPrimitives.MultiplyAdd(
                _estimate.Mean.All.Slice(row * band.Length, band.Length), _neuralShares, band, band);
        }
    }
}
