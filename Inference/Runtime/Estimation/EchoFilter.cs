using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Filters;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Inference.Echoes;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Inference.Physics;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Estimation;

/// <summary>
/// Makes a filter of the tracked echoes, to be added to the short filters G. With the sources' responses H and A side
/// by side, and their powers Q over the rest of the sound, the Wiener estimate of their signals is K·x, where K =
/// (Hᴴ·M·H + Q⁻¹)⁻¹·Hᴴ·M. The short filters already give G·H of them, so this filter is (A − G·H)·K. The powers are
/// those that the network has lately granted the sources. Allocates nothing after construction.
/// </summary>
internal sealed class EchoFilter(EchoTracker tracker, int microphones)
{
    private const int Bins = NetworkBins.Count, Sources = EchoTracker.Sources;

    /// <summary>
    /// The memory of the sources' powers, and the longest time in which the filter moves to a new one.
    /// </summary>
    private const float PowerSeconds = 1, GlideSeconds = 0.4f;

    /// <summary>A young filter glides for only this share of its age.</summary>
    private const float GlideShare = 0.15f;

    /// <summary>Powers are pooled over this many bins to either side.</summary>
    private const int Reach = 2;

    /// <summary>
    /// The network puts much of a tracked source down to its own plane waves, so the source's power is taken for this
    /// many times what it was granted. Tuned on the validation rooms, as are the next two.
    /// </summary>
    private const float Trust = 6;

    /// <summary>Between these shares of the sound, the tracked sources begin to count, and count in full.</summary>
    private const float LeastShare = 0.05f, FullShare = 0.18f;

    // The powers of each source and of the rest, in the network's bins.
    private readonly AudioBuffer _powers = new(Sources + 1, Bins);

    // From 0 Hz: the inverse of each source's power over the rest.
    private readonly AudioBuffer _inversePowers = new(Sources, Bins + 1);
    private float _ageSeconds;

    /// <summary>
    /// From 0 to 1: how far the filter is to be used. It is 0 in a room whose reflections are not mirror-like, where
    /// the predictions do not match the microphones.
    /// </summary>
    public float Gain => Math.Clamp((ShareOf(0) + ShareOf(1) - LeastShare) / (FullShare - LeastShare), 0, 1);

    /// <summary>The share of the sound that the network has lately put down to a source.</summary>
    public float ShareOf(int source) =>
        TensorPrimitives.Sum<float>(_powers[source]) / (TensorPrimitives.Sum<float>(_powers.All) + 1e-30f);

    /// <summary>Frames count by their amplitude.</summary>
    /// <param name="seconds">Since the last call.</param>
    public void Learn(Observation observation, FrameEstimate estimate, float seconds)
    {
        float kept = MathF.Exp(-seconds / PowerSeconds);
        for (int at = 0; at < Bins; at += Lanes.Count)
        {
            Lanes weight = Vector.SquareRoot(ComplexVector.Of(observation.Reference, 0, at / Lanes.Count).Power);
            for (int row = 0; row < _powers.Channels; row++)
            {
                Span<float> powers = _powers[row][at..];
                ((new Lanes(powers) * kept) + (new Lanes(estimate.EchoShares[row][at..]) * weight)).CopyTo(powers);
            }
        }
    }

    /// <summary>
    /// Moves <see cref="FilterResponses.Echoes"/> towards the filter for the present short responses.
    /// </summary>
    /// <param name="seconds">Since the last call.</param>
    public void Design(FilterResponses responses, float seconds)
    {
        WeighSources();
        float glideSeconds = Math.Min(GlideSeconds, _ageSeconds * GlideShare);
        var step = new Lanes(glideSeconds > 0 ? 1 - MathF.Exp(-seconds / glideSeconds) : 1);
        if (_ageSeconds == 0)
        {
            responses.Echoes.Clear();
        }

        _ageSeconds += seconds;
        (RelativeTransferFunction first, RelativeTransferFunction second) =
            (tracker.Responses[0], tracker.Responses[1]);
        Span<ComplexVector> firstRow = stackalloc ComplexVector[microphones];
        Span<ComplexVector> secondRow = stackalloc ComplexVector[microphones];
        Span<ComplexVector> row = stackalloc ComplexVector[microphones];
        for (int vector = 0; vector < responses.Echoes.VectorCount; vector++)
        {
            var bins = new Upsampler(vector);
            ReadOnlySpan<ComplexVector> h0 = first.Whole(vector), h1 = second.Whole(vector);
            ReadOnlySpan<ComplexVector> f0 = first.Filter(vector), f1 = second.Filter(vector);
            Lanes a = Hermitian.Dot(f0, h0).Real + bins.Of(_inversePowers[0]);
            Lanes d = Hermitian.Dot(f1, h1).Real + bins.Of(_inversePowers[1]);
            ComplexVector b = Hermitian.Dot(f0, h1);
            Lanes scale = Lanes.One / ((a * d) - b.Power);
            for (int at = 0; at < microphones; at++)
            {
                firstRow[at] = ((f0[at].Conjugate * d) - (b * f1[at].Conjugate)) * scale;
                secondRow[at] = ((f1[at].Conjugate * a) - (b * f0[at]).Conjugate) * scale;
            }

            for (int acn = 0; acn < responses.Echoes.Channels / microphones; acn++)
            {
                ComplexVector ofFirst = default, ofSecond = default;
                for (int at = 0, channel = acn * microphones; at < microphones; at++, channel++)
                {
                    var weight = new ComplexVector(
                        bins.Of(responses.Short.Real(channel)), bins.Of(responses.Short.Imaginary(channel)));
                    (ofFirst, ofSecond) = (ofFirst.Plus(weight, h0[at]), ofSecond.Plus(weight, h1[at]));
                }

                (ofFirst, ofSecond) =
                    (first.InHarmonics(vector)[acn] - ofFirst, second.InHarmonics(vector)[acn] - ofSecond);
                responses.Echoes.Read(vector, row, acn * microphones);
                for (int at = 0; at < microphones; at++)
                {
                    row[at] = row[at].Plus((ofFirst * firstRow[at]).Plus(ofSecond, secondRow[at]) - row[at], step);
                }

                responses.Echoes.Write(vector, row, acn * microphones);
            }
        }
    }

    public void Reset()
    {
        _powers.Clear();
        _ageSeconds = 0;
    }

    private void WeighSources()
    {
        for (int bin = 0; bin <= Bins; bin++)
        {
            Range near = Math.Max(0, bin - 1 - Reach)..Math.Min(Bins, bin + Reach);

            // The short filters hold a steady partial exactly, and the tracker learns nothing of a room from it.
            float flatness = Math.Min(1, tracker.Flatness.In(near) / SpectralFlatness.OfSpeech);
            float trust = Trust * microphones * flatness * flatness * flatness * flatness * flatness;
            float rest = TensorPrimitives.Sum<float>(_powers[Sources][near]) + 1e-30f;
            for (int source = 0; source < Sources; source++)
            {
                float own = TensorPrimitives.Sum<float>(_powers[source][near]) * trust;
                _inversePowers[source][bin] = (rest / (own + (rest * 1e-4f))) + 1e-3f;
            }
        }
    }

    /// <summary>Takes values in the STFT's bins to one vector of the echoes' bins, along straight lines.</summary>
    private readonly struct Upsampler
    {
        private readonly int _below, _above;
        private readonly Lanes _positions;

        public Upsampler(int vector)
        {
            const int Resolution = FilterResponses.EchoResolution;
            int first = vector * Lanes.Count;
            (_below, _above) = (first / Resolution, (first + Lanes.Count + Resolution - 2) / Resolution);
            _positions = (Lanes.Indices + new Lanes(first % Resolution)) / Resolution;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Of(ReadOnlySpan<float> bins)
        {
            (Lanes values, Lanes positions) = (new(bins[_below]), _positions);
            for (int bin = _below; bin < _above; bin++, positions -= Lanes.One)
            {
                values += Vector.ClampNative(positions, Lanes.Zero, Lanes.One) * (bins[bin + 1] - bins[bin]);
            }

            return values;
        }
    }
}
