using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Filters;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Treble;
using RealtimeEncoder.Inference.Echoes;
using RealtimeEncoder.Inference.Physics;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Estimation;

/// <summary>
/// Puts <see cref="FilterResponses.Short"/> together. Up to 8 kHz they are the model's mean, plus some of its sampled
/// residual, plus diffuse fill for what is still missing. From there to 20 kHz they are the treble encoder's, and
/// beyond that the linear ones. They glide to each new value, unless the sound has changed. Allocates nothing after
/// construction.
/// </summary>
internal sealed class ShortResponses
{
    private readonly MeanFilter _mean;
    private readonly ResidualFilter _residual;
    private readonly DiffuseFill? _fill;
    private readonly TrebleEncoder _treble;
    private readonly SpectralFlatness _flatness;
    private readonly CapsuleRepair _repair;
    private readonly float[] _neuralShares;
    private readonly SpectralFrame _linear;
    private readonly SpectralFrame _band, _wanted, _glided;
    private readonly float[] _steps;
    private (MicrophoneSet Dead, double Detail)? _writtenFor;

    /// <param name="fill">Null without diffuse equalisation.</param>
    public ShortResponses(
        LinearDesign design, MeanFilter mean, ResidualFilter residual, DiffuseFill? fill, TrebleEncoder treble,
        SpectralFlatness flatness)
    {
        (_mean, _residual, _fill, _treble, _repair) = (mean, residual, fill, treble, design.CreateRepair());
        _flatness = flatness;
        (_neuralShares, _linear) = Crossover.Of(design, diffuseEq: fill is not null, treble, design.Channels);
        _band = new(_linear.Channels, NetworkBins.Count);
        (_wanted, _glided) = (new(_linear.Channels, _linear.Bins), new(_linear.Channels, _linear.Bins));
        _steps = new float[_linear.Bins];
    }

    /// <summary>Whether the responses must change at once, and cannot wait for their next glide.</summary>
    public bool AreUrgent(CapsuleState capsules, double detail) =>
        _mean.Movement > 0 || _treble.Haste > 0 || (capsules.Dead, detail) != _writtenFor;

    /// <param name="step">The least share of the way that they go, from the last responses to the present ones.</param>
    public void Write(CapsuleState capsules, double detail, float step, SpectralFrame responses)
    {
        Compose(detail);
        Glide((capsules.Dead, detail) == _writtenFor ? step : 1);
        _writtenFor = (capsules.Dead, detail);
        _glided.CopyTo(responses);
        _repair.Follow(capsules, suppressNoise: false);
        _repair.Precede(responses);
    }

    public void Reset()
    {
        _glided.Clear();
        _writtenFor = null;
    }

    private void Compose(double detail)
    {
        _linear.CopyTo(_wanted);
        _treble.AddTo(_wanted, decorrelate: _fill is not null || detail > 0);

        float residualGain = ResidualFilter.GainAt(detail);
        _band.Clear();
        _residual.AddTo(_band, residualGain);
        _fill?.AddTo(_band, _residual, _flatness.Overall, residualGain);
        _mean.AddTo(_band);
        for (int row = 0; row < 2 * _band.Channels; row++)
        {
            // The network's bins begin at the frame's second.
            Span<float> bins = _wanted.All.Slice((row * _wanted.Stride) + 1, _band.Bins);
            TensorPrimitives.MultiplyAdd(_band.All.Slice(row * _band.Stride, _band.Bins), _neuralShares, bins, bins);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Glide(float step)
    {
        _steps.AsSpan().Fill(float.Lerp(step, 1, _treble.Haste));
        for (int vector = 0; vector < _band.VectorCount; vector++)
        {
            Lanes haste = Vector.Max(new Lanes(_mean.Movement), _mean.Windiness(vector));
            Vector.Lerp(new Lanes(step), Lanes.One, haste).CopyTo(_steps, 1 + (vector * Lanes.Count));
        }

        for (int row = 0; row < 2 * _wanted.Channels; row++)
        {
            Span<float> glided = _glided.All.Slice(row * _wanted.Stride, _steps.Length);
            TensorPrimitives.Lerp(glided, _wanted.All.Slice(row * _wanted.Stride, _steps.Length), _steps, glided);
        }
    }
}
