using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Dsp.Treble;

/// <summary>
/// The parametric encoder of the band from 8 to 20 kHz, where any small rig aliases and the ear follows levels rather
/// than phase. It finds plane waves in bands, and mixes the microphones so that the harmonics have their covariance.
/// All of its output is the microphones' own sound. Allocates nothing after construction. For one thread at a time.
/// </summary>
internal sealed class TrebleEncoder
{
    /// <summary>The bin from which it is alone.</summary>
    private const int FirstBin = 256;

    /// <summary>It fades in over few bins, as diffuse sound from two encoders adds up to less than from either.</summary>
    private const int FadeBins = 4;

    private const int Spacing = TrebleBands.Spacing, Channels = Harmonics.Count;

    /// <summary>A frame with more power than this, or NaN, would overflow the state.</summary>
    private const float Loudest = 1e30f;

    private readonly TrebleBands _bands;
    private readonly PlaneWavePursuit _pursuit;
    private readonly CovarianceMatcher _matcher;
    private readonly SpectralFrame _allPasses;
    private readonly int _firstBand = (FirstBin - TrebleBands.CentreOf(0)) / Spacing;

    public TrebleEncoder(Rig rig, LinearDesign design)
    {
        _bands = new(rig, design);
        _pursuit = new(_bands);
        _matcher = new(_bands, _pursuit, new VisibleHarmonics(new RigShape(rig)));
        _allPasses = new(Channels, _bands.Whitened.Bins);
        for (int index = 0; index < Channels * _allPasses.Bins; index++)
        {
            (int acn, int bin) = Math.DivRem(index, _allPasses.Bins);
            _allPasses[acn, bin] = Decorrelator.Response(acn, bin * design.Filters[1].FrequencyHz);
        }

        int lastCentre = TrebleBands.CentreOf(_bands.Count - 1);
        Shares = [.. Enumerable.Range(0, design.Filters.Count).Select(bin =>
            Math.Clamp(1 + Math.Min((float)(bin - FirstBin) / FadeBins, (float)(lastCentre - bin) / Spacing), 0, 1))];
    }

    /// <summary>For each bin, how much of it the output holds, from 0 to 1. The rest is for other encoders.</summary>
    public float[] Shares { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process(SpectralFrame microphones, MicrophoneSet dead, SpectralFrame ambisonics)
    {
        ambisonics.Clear();
        if (!(TensorPrimitives.SumOfSquares<float>(microphones.All) < Loudest))
        {
            return;
        }

        _bands.Process(microphones, dead);
        _pursuit.Process();
        _matcher.Process(_firstBand);
        Span<(float, float)> rows = stackalloc (float, float)[2 * Channels * microphones.Channels];
        Span<float> mix = stackalloc float[Channels * Channels];
        for (int band = _firstBand; band < _bands.Count; band++)
        {
            // Neighbouring bands overlap in triangles, which keeps the filter smooth over frequency and short in time.
            _matcher.Read(band, rows, mix);
            int centre = TrebleBands.CentreOf(band);
            for (int bin = centre - Spacing; bin < Math.Min(centre + Spacing, ambisonics.Bins); bin += Lanes.Count)
            {
                Lanes distance = Vector.Abs(Lanes.Indices + new Lanes(bin - centre));
                Lanes window = Vector.Max(Lanes.One - (distance / (bin < FirstBin ? FadeBins : Spacing)), Lanes.Zero);
                Add(bin / Lanes.Count, window, rows, mix, ambisonics);
            }
        }
    }

    public void Reset()
    {
        _bands.Reset();
        _pursuit.Reset();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(
        int vector, Lanes window, ReadOnlySpan<(float Real, float Imaginary)> rows, ReadOnlySpan<float> mix,
        SpectralFrame ambisonics)
    {
        Span<ComplexVector> z = stackalloc ComplexVector[_bands.Whitened.Channels];
        Span<ComplexVector> sums = stackalloc ComplexVector[Channels], fills = stackalloc ComplexVector[Channels];
        _bands.Whitened.Read(vector, z);
        Hermitian.Scale(z, window);
        _allPasses.Read(vector, fills);
        ambisonics.Read(vector, sums);
        for (int acn = 0; acn < Channels; acn++)
        {
            ComplexVector sum = sums[acn], fill = default;
            for (int row = 0; row < z.Length; row++)
            {
                (float real, float imaginary) = rows[(acn * z.Length) + row];
                sum = sum.PlusConjugate(new(new(real), new(imaginary)), z[row]);
                (real, imaginary) = rows[((Channels + acn) * z.Length) + row];
                fill = fill.PlusConjugate(new(new(real), new(imaginary)), z[row]);
            }

            fills[acn] *= fill;
            for (int other = 0; other <= acn; other++)
            {
                sum = sum.Plus(fills[other], new Lanes(mix[(acn * Channels) + other]));
            }

            sums[acn] = sum;
        }

        ambisonics.Write(vector, sums);
    }
}
