using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Filters;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference.Echoes;
using RealtimeEncoder.Inference.Physics;
using Lanes = System.Numerics.Vector<float>;
using Vector = System.Numerics.Vector;

namespace RealtimeEncoder.Inference.Estimation;

/// <summary>
/// The filter that the model's estimates come to over time, in the network's bins: the linear filter, plus a
/// <see cref="RecursiveFit"/> to what they add to it. Allocates nothing after construction.
/// </summary>
internal sealed class MeanFilter(WhitenedArray array)
{
    private const int Bins = NetworkBins.Count;

    /// <summary>The bins on either side count this much in a bin's fit, which keeps the filter short.</summary>
    private const float Neighbours = 0.4f;

    /// <summary>An estimate is of its own frame, so each earlier one counts this much less in its fit.</summary>
    private const float Recency = 0.8f;

    /// <summary>
    /// For each frame. Noise is remembered for about a second, so that a lull does not let the next gust in.
    /// </summary>
    private const float SoundRetention = 0.99f, NoiseRetention = 0.98f;

    /// <summary>
    /// A bin counts as all wind from this share of its amplitude, and the scene from this share of its power.
    /// </summary>
    private const float WindyBin = 0.25f, WindyScene = 0.02f;

    /// <summary>Gusts are quicker than any fit, so in wind the latest estimate has this share of the filter.</summary>
    private const float LatestShare = 0.85f;

    /// <summary>Movement is looked for from 250 Hz to 4 kHz.</summary>
    private static readonly Range Watched = 8..128;

    private static readonly FitTuning Tuning =
        new(SlowSeconds: 1.5f, FastSeconds: 0.04f, Tolerance: 0.08f, StillDb: 0.2f, Regularisation: 0.1f, TonalDb: 4,
            TonalSeconds: 0);

    private readonly int _size = array.Microphones, _packed = array.Microphones * array.Microphones;
    private readonly SpectralFrame _linear = FilterResponses.Of([.. array.Physics.Select(bin => bin.Filter.Weights)]);
    private readonly SpectralFrame _microphones = new(array.Microphones, Bins);
    private readonly float[] _powers = new float[Bins + 2];
    private readonly Lanes[] _heard = new Lanes[array.Vectors * array.Microphones * array.Microphones];
    private readonly RecursiveFit _fit = new(
        [.. array.Physics.Select(bin => bin.Filter.Covariance
            + Matrix<Complex>.Build.DenseDiagonal(array.Microphones, Math.Max(array.Loading, 1e-3)))],
        array.Channels, Neighbours, Watched, Tuning);

    private readonly (Lanes Sound, Lanes Noise)[] _amplitudes = new (Lanes, Lanes)[array.Vectors];
    private readonly Lanes[] _windiness = new Lanes[array.Vectors];
    private readonly AudioBuffer _noiseRatios = new(array.Microphones, Bins);

    // What the latest estimate adds to the linear filter.
    private readonly ComplexVector[] _latest = new ComplexVector[array.Vectors * array.Channels * array.Microphones];

    private bool _isWindy;

    /// <summary>See <see cref="RecursiveFit.Movement"/>. Wind counts as movement.</summary>
    public float Movement => _fit.Movement;

    /// <summary>From 0 to 1: how far what has lately been heard is the microphones' own noise, such as wind.</summary>
    public Lanes Windiness(int vector) => _windiness[vector];

    /// <summary>
    /// For every frame. Loud ones count more, but not by all their power, or a bang would rule for seconds.
    /// </summary>
    public void Listen(AnalysedFrame frame)
    {
        Span<ComplexVector> x = stackalloc ComplexVector[_size];
        array.Bins.Gather(frame.Microphones, 0, 0, _microphones);
        array.Bins.Gather(frame.Capsules.NoiseRatios, _noiseRatios);
        for (int vector = 0; vector < array.Vectors; vector++)
        {
            _microphones.Read(vector, x);
            Hermitian.Power(x).CopyTo(_powers, (vector * Lanes.Count) + 1);
        }

        Lanes soundPower = default, noisePower = default;
        for (int vector = 0, at = 0; vector < array.Vectors; vector++, at += Lanes.Count)
        {
            Span<Lanes> heard = _heard.AsSpan(vector * _packed, _packed);
            foreach (ref Lanes value in heard)
            {
                value *= Recency;
            }

            Lanes power = new Lanes(_powers, at) + new Lanes(_powers, at + 1) + new Lanes(_powers, at + 2);
            _microphones.Read(vector, x);
            Lanes noise = default, amplitude = Vector.SquareRoot(power);
            for (int microphone = 0; microphone < _size; microphone++)
            {
                noise += new Lanes(_noiseRatios[microphone][at..]) * Hermitian.Power(array.Column(vector, microphone));
            }

            ref (Lanes Sound, Lanes Noise) means = ref _amplitudes[vector];
            means.Sound = Vector.Lerp(amplitude, means.Sound, new(SoundRetention));
            means.Noise =
                Vector.Lerp(amplitude * noise / (noise + new Lanes(2 * _size)), means.Noise, new(NoiseRetention));
            _windiness[vector] = Vector.Min(Lanes.One, means.Noise / ((means.Sound * WindyBin) + new Lanes(1e-20f)));
            (soundPower, noisePower) =
                (soundPower + (means.Sound * means.Sound), noisePower + (means.Noise * means.Noise));
            Hermitian.AddOuter(x, Lanes.One / (amplitude + new Lanes(1e-10f)), heard);
        }

        _isWindy = Vector.Sum(noisePower) > WindyScene * Vector.Sum(soundPower);
    }

    /// <summary>Takes the estimate's filter for the best one in the frames since the last call.</summary>
    /// <param name="tonality">See <see cref="SpectralFlatness.Tonality"/>.</param>
    public void Learn(FrameEstimate estimate, float seconds, float tonality)
    {
        Span<ComplexVector> added = stackalloc ComplexVector[_linear.Channels];
        for (int vector = 0; vector < array.Vectors; vector++)
        {
            ReadOnlySpan<ComplexVector> filter = estimate.Filter(vector), linear = array.Linear(vector);
            for (int at = 0; at < added.Length; at++)
            {
                added[at] = filter[at] - linear[at];
            }

            array.ToMicrophones(vector, added);
            added.CopyTo(_latest.AsSpan(vector * added.Length));
            _fit.Add(vector, _heard.AsSpan(vector * _packed, _packed), added, _windiness[vector]);
        }

        _fit.Update(seconds, tonality, leastMovement: _isWindy ? 1 : 0);
        Array.Clear(_heard);
    }

    /// <param name="responses">
    /// Harmonics × microphones, in the network's bins. What they hold already gives way to wind, which it would
    /// amplify.
    /// </param>
    public void AddTo(SpectralFrame responses)
    {
        Span<ComplexVector> added = stackalloc ComplexVector[_linear.Channels];
        Span<ComplexVector> sums = stackalloc ComplexVector[added.Length];
        for (int vector = 0; vector < array.Vectors; vector++)
        {
            _fit.Read(vector, added);
            responses.Read(vector, sums);
            (Lanes calm, Lanes latest) = (Lanes.One - _windiness[vector], _windiness[vector] * LatestShare);
            for (int at = 0; at < sums.Length; at++)
            {
                ComplexVector more = added[at].Plus(_latest[(vector * added.Length) + at] - added[at], latest);
                sums[at] = (ComplexVector.Of(_linear, at, vector) + more.Conjugate).Plus(sums[at], calm);
            }

            responses.Write(vector, sums);
        }
    }

    public void Reset()
    {
        _fit.Reset();
        _isWindy = false;
        Array.Clear(_amplitudes);
        Array.Clear(_windiness);
        Array.Clear(_heard);
    }
}
