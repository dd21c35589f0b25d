using System.Numerics;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference.Physics;
using static RealtimeEncoder.Inference.Features.CueScales;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Features;

/// <summary>
/// Turns the frames of any rig into the same <see cref="FeatureRows"/>, which ignore level and absolute phase.
/// Training and the live encoder share it. Allocates nothing after construction.
/// </summary>
internal sealed class FeatureExtractor
{
    /// <summary>The tracked noise floor may rise by 5 dB a second.</summary>
    private const float FloorRise = 1.02f;

    /// <summary>However long a gap was, this much of the slow past is kept.</summary>
    private const int LongestGapFrames = 40;

    private readonly WhitenedArray _array;
    private readonly int _size;
    private readonly MatrixEncoder _gashp;
    private readonly SpectralFrame _gathered;
    private readonly SpectralFrame[] _whitened;
    private readonly SpectralFrame _linear;
    private readonly SpectralFrame _modes;
    private readonly EchoFeatures _echoes;
    private readonly SteeredResponsePower _steeredPower;
    private readonly (SpatialCovariances.Powers Powers, Lanes LastPower, Lanes Floor)[] _levels;
    private int _undescribedFrames;
    private int _row;
    private int _first;

    public FeatureExtractor(WhitenedArray array)
    {
        (_array, _size, int bins) = (array, array.Microphones, array.Physics.Count);
        _gashp = new([.. array.Physics.Select(bin => Gashp.Projection(bin.Filter.Steering))]);
        _gathered = new(_size, bins);
        _whitened = [new(_size, bins), new(_size, bins), new(_size, bins)];
        (_linear, _modes) = (new(Harmonics.ModelCount, bins), new(Harmonics.ModelCount, bins));
        (Observation, Covariances) = (new(_size, bins, array.Channels), new(_size, array.Vectors));
        (_echoes, _steeredPower) = (new(array, Observation), new(array, Observation.Rows));
        _levels = new (SpatialCovariances.Powers, Lanes, Lanes)[array.Vectors];
        FixedFeatures.Write(array, Observation.Rows);
    }

    public WhitenedArray Rig => _array;

    /// <summary>Of the last frame that was described.</summary>
    public Observation Observation { get; }

    public SpatialCovariances Covariances { get; }

    /// <summary>For every frame. Returns its power, after whitening.</summary>
    public float Listen(AnalysedFrame frame)
    {
        _array.Dead = frame.Capsules.Dead;

        // The neighbouring bins pass through this bin's whitening, so that their covariances can be added to its own.
        Whiten(frame.Denoised, -1, _whitened[1]);
        Whiten(frame.Denoised, 1, _whitened[2]);
        Whiten(frame.Denoised, 0, _whitened[0]);
        Span<ComplexVector> z = stackalloc ComplexVector[3 * _size];
        Lanes total = default;
        for (int vector = 0; vector < _array.Vectors; vector++)
        {
            for (int side = 0; side < _whitened.Length; side++)
            {
                _whitened[side].Read(vector, z.Slice(side * _size, _size));
            }

            // A floor of zero is the state before the first frame. One 90 dB down is left from digital silence.
            (SpatialCovariances.Powers before, _, Lanes floor) = _levels[vector];
            SpatialCovariances.Powers powers = Covariances.Update(vector, z);
            floor = Vector.ConditionalSelect(
                Vector.LessThan(floor, powers.Fast * 1e-9f), powers.Fast, Vector.Min(floor * FloorRise, powers.Fast));
            _levels[vector] = (powers, before.Now, floor);
            total += powers.Now;
        }

        _undescribedFrames++;
        return Vector.Sum(total);
    }

    /// <summary>Renews the <see cref="Observation"/>, for the frame that was last listened to.</summary>
    /// <param name="prediction">What the <see cref="Echoes.EchoTracker"/> made of the same frame.</param>
    public void Describe(AnalysedFrame frame, SpectralFrame prediction)
    {
        _array.Decoder.Process(_whitened[0], _linear);
        _array.Bins.Gather(frame.Capsules.NoiseRatios, Observation.NoiseRatios);
        Whiten(frame.Microphones, 0, Observation.Spectra);
        _array.Bins.Gather(frame.Denoised, 0, 0, _gathered);
        _gashp.Process(_gathered, _modes);
        _echoes.Process(prediction, _gathered, _whitened[0], _undescribedFrames);
        for (int vector = 0; vector < _array.Vectors; vector++)
        {
            Describe(vector);
        }

        _undescribedFrames = 0;
    }

    /// <summary>Ages the past by frames that went by unseen, so that it is not taken for the frame before.</summary>
    public void Skip(int frames)
    {
        if (frames > 0)
        {
            frames = Math.Min(frames, LongestGapFrames);
            Covariances.Fade(
                MathF.Pow(SpatialCovariances.FastDecay, frames), MathF.Pow(SpatialCovariances.SlowDecay, frames));
        }
    }

    public void Reset()
    {
        _echoes.Reset();
        _undescribedFrames = 0;
        Covariances.Reset();
        Array.Clear(_levels);
    }

    private void Whiten(SpectralFrame microphones, int shift, SpectralFrame whitened)
    {
        _array.Bins.Gather(microphones, 0, shift, _gathered);
        _array.Whitening.Process(_gathered, whitened);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Describe(int vector)
    {
        Span<ComplexVector> z = stackalloc ComplexVector[_size], x = stackalloc ComplexVector[_size];
        Span<ComplexVector> harmonics = stackalloc ComplexVector[Harmonics.ModelCount];
        _whitened[0].Read(vector, z);
        SpatialCovariances.Powers powers = _levels[vector].Powers;
        Covariances.Normalise(vector);
        _steeredPower.Process(vector, z, Covariances, powers.Now);

        ComplexVector w = ComplexVector.Of(_linear, 0, vector);
        w = new(w.Real + new Lanes(1e-18f), w.Imaginary);
        ComplexVector phase = w * (Lanes.One / Vector.SquareRoot(Vector.Max(w.Power, new Lanes(1e-36f))));
        (phase * Vector.SquareRoot(Vector.Max(Lanes.Zero, powers.Now - new Lanes(_size * Silence.Power * 1.001f))))
            .Store(Observation.Reference, 0, vector);
        ComplexVector toUnit = phase.Conjugate * (Lanes.One / Vector.SquareRoot(powers.Now));
        Observation.Spectra.Read(vector, x);
        Lanes noisyPower = Hermitian.Power(x) + new Lanes(_size * Silence.Power);
        Observation.Spectra.Write(vector, Turned(x, toUnit));
        Observation.Denoised.Write(vector, Turned(z, toUnit));

        _first = vector * Lanes.Count;
        _gathered.Read(vector, x);
        _modes.Read(vector, harmonics);
        Lanes length = Vector.SquareRoot(Hermitian.Power(x) + new Lanes(Silence.Power));
        Turned(harmonics, phase.Conjugate * (Lanes.One / length));
        for (int acn = 0; acn < harmonics.Length; acn++)
        {
            harmonics[acn].Real.CopyTo(Observation.Rows[acn][_first..]);
            harmonics[acn].Imaginary.CopyTo(Observation.Rows[harmonics.Length + acn][_first..]);
        }

        _linear.Read(vector, harmonics);
        WriteCues(vector, powers, harmonics);
        WriteCapsules(vector, noisyPower, powers.Now);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<ComplexVector> Turned(Span<ComplexVector> values, ComplexVector factor)
    {
        foreach (ref ComplexVector value in values)
        {
            value *= factor;
        }

        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCues(int vector, in SpatialCovariances.Powers powers, ReadOnlySpan<ComplexVector> linear)
    {
        const int Last = FeatureRows.Components - 1;
        _row = FeatureRows.Cues.Start.Value;
        for (int timeConstant = 0; timeConstant < FeatureRows.TimeConstants; timeConstant++)
        {
            Span<Lanes> unit = Covariances.Unit(vector, timeConstant);
            for (int component = 0; component <= Last; component++)
            {
                Lanes share = component < Last ? unit[component] : Hermitian.Trace(unit[Last..], _size - Last);
                Write((Vector.Log(share + new Lanes(1e-6f)) * 0.25f) + new Lanes(0.5f));
            }
        }

        Span<Lanes> now = Covariances.Unit(vector, 0), fast = Covariances.Unit(vector, 1);
        Span<Lanes> slow = Covariances.Unit(vector, 2);
        Write(Likeness(Hermitian.TraceOfProduct(fast, fast)));
        Write(Likeness(Hermitian.TraceOfProduct(slow, slow)));
        Write(Likeness(Hermitian.TraceOfProduct(now, fast)));
        Write(Likeness(Hermitian.TraceOfProduct(now, slow)));
        Write(Likeness(Hermitian.TraceOfProduct(fast, slow)));
        Write(Likeness(powers.Continuity));

        (_, Lanes lastPower, Lanes floor) = _levels[vector];
        Write(Ratio(powers.Now, lastPower));
        Write(Ratio(powers.Now, powers.FastBefore));
        Write(Ratio(powers.Now, powers.SlowBefore));
        Write(Ratio(powers.Now, powers.Sides));
        Write(Ratio(powers.Fast, powers.Slow));
        Write(Ratio(powers.Fast, floor * 30));
        for (int degree = 0; degree <= Harmonics.ModelOrder; degree++)
        {
            Lanes power = Hermitian.Power(linear[Harmonics.ChannelsOf(degree)]) + new Lanes(Silence.Power);
            Write(Ratio(power * 5, powers.Now));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCapsules(int vector, Lanes noisyPower, Lanes power)
    {
        Lanes noise = Lanes.One;
        for (int microphone = 0; microphone < _size; microphone++)
        {
            noise += new Lanes(Observation.NoiseRatios[microphone][_first..])
                * Hermitian.Power(_array.Column(vector, microphone));
        }

        _row = FeatureRows.Capsules.Start.Value + FixedFeatures.CapsuleRows;
        Write(new Lanes(5f * _array.Dead.Count / _size));
        Write(Ratio(noise, Lanes.One));
        Write(Ratio(noisyPower, power));
    }

    private void Write(Lanes value) => value.CopyTo(Observation.Rows[_row++][_first..]);
}
