using System.Numerics;
using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Filters;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Dsp.Treble;

/// <summary>
/// Steers the filters from 8 to 20 kHz, where any small rig aliases and the ear follows levels rather than phase. It
/// finds plane waves in bands, and mixes the microphones so that the harmonics have their covariance. Allocates nothing
/// after construction. For one thread at a time.
/// </summary>
internal sealed class TrebleEncoder
{
    /// <summary>The first bin above the crossover, where only the treble encoder is heard.</summary>
    private const int FirstBin = 256;

    /// <summary>
    /// It fades in over few bins, as diffuse sound from two encoders adds up to less than from either.
    /// </summary>
    private const int FadeBins = 4;

    private const int Spacing = TrebleBands.Spacing;

    private readonly TrebleBands _bands;
    private readonly PlaneWavePursuit _pursuit;
    private readonly CovarianceMatcher _matcher;
    private readonly TrebleEnvelope _envelope = new(FirstBin);
    private readonly SpectralFrame _allPasses;
    private readonly int _size, _firstBand = (FirstBin - TrebleBands.CentreOf(0)) / Spacing;

    public TrebleEncoder(Rig rig, LinearDesign design)
    {
        (_size, _bands) = (rig.Microphones.Length, new(rig, design));
        _pursuit = new(_bands);
        _matcher = new(_bands, _pursuit, new VisibleHarmonics(new RigShape(rig)), _firstBand);
        _allPasses = new(Channels, design.Layout.Bins);
        for (int index = 0; index < Channels * _allPasses.Bins; index++)
        {
            (int acn, int bin) = Math.DivRem(index, _allPasses.Bins);
            _allPasses[acn, bin] = Decorrelator.Response(acn, design.Layout.FrequencyHz(bin));
        }

        int lastCentre = TrebleBands.CentreOf(_bands.Count - 1);
        Shares = [.. Enumerable.Range(0, design.Filters.Count).Select(bin =>
            Math.Clamp(1 + Math.Min((float)(bin - FirstBin) / FadeBins, (float)(lastCentre - bin) / Spacing), 0, 1))];
    }

    private int Channels => _bands.Channels;

    /// <summary>For each bin, how much of it these filters hold, from 0 to 1. The rest is for other encoders.</summary>
    public float[] Shares { get; }

    /// <summary>
    /// From 0 to 1: how far a source moves, or a new sound has begun that the filters have yet to place.
    /// </summary>
    public float Haste => _envelope.IsAudible ? Math.Max(_matcher.Movement, _envelope.Novelty) : 0;

    /// <inheritdoc cref="TrebleEnvelope.IsRising"/>
    public bool IsRising => _envelope.IsRising;

    /// <summary>For every frame.</summary>
    public void Listen(SpectralFrame microphones, MicrophoneSet dead)
    {
        _bands.Process(microphones, dead);
        _envelope.Listen(microphones);
    }

    /// <summary>Looks for the waves in the last frames.</summary>
    /// <param name="seconds">Since the last update.</param>
    /// <param name="tonality">See <see cref="Filters.RecursiveFit.Update"/>.</param>
    public void Update(float seconds, float tonality = 0)
    {
        // Each pass scans half the grid and finds one wave, and a change calls for both halves.
        for (int pass = 0; pass < (Haste > 0 ? 2 : 1); pass++)
        {
            _pursuit.Process();
        }

        _matcher.Update(seconds, tonality);
    }


    /// <summary>
    /// Adds its filters, faded by their <see cref="Shares"/>, to <see cref="FilterResponses.Short"/>.
    /// </summary>
    /// <param name="decorrelate">Without that, the output is only what the microphones determine.</param>
    public void AddTo(SpectralFrame responses, bool decorrelate)
    {
        Span<ComplexVector> rows = stackalloc ComplexVector[2 * Channels * _size];
        Span<ComplexVector> ownRows = stackalloc ComplexVector[rows.Length];
        Span<Lanes> mix = stackalloc Lanes[Channels * Channels], ownMix = stackalloc Lanes[Channels * Channels];
        for (int band = _firstBand; band < _bands.Count; band++)
        {
            (int vector, int lane) = Math.DivRem(band, Lanes.Count);
            if (lane == 0 || band == _firstBand)
            {
                _matcher.Design(vector, rows, mix);
                _bands.Table.ToMicrophones(vector, rows);
            }

            Span<Lanes> parts = MemoryMarshal.Cast<ComplexVector, Lanes>(ownRows);
            Broadcast(MemoryMarshal.Cast<ComplexVector, Lanes>(rows), lane, 1, parts);
            Broadcast(mix, lane, decorrelate ? 1 : 0, ownMix);

            // Neighbouring bands overlap in triangles, which keeps the filter smooth over frequency and short in time.
            int centre = TrebleBands.CentreOf(band);
            for (int bin = centre - Spacing; bin < Math.Min(centre + Spacing, responses.Bins); bin += Lanes.Count)
            {
                Lanes distance = Vector.Abs(Lanes.Indices + new Lanes(bin - centre));
                Lanes window = Vector.Max(Lanes.One - (distance / (bin < FirstBin ? FadeBins : Spacing)), Lanes.Zero);
                Add(bin / Lanes.Count, window, ownRows, ownMix, responses);
            }
        }
    }

    public void Reset()
    {
        _bands.Reset();
        _pursuit.Reset();
        _matcher.Reset();
        _envelope.Reset();
    }

    /// <summary>Fills all lanes with the values of one.</summary>
    private static void Broadcast(ReadOnlySpan<Lanes> values, int lane, float gain, Span<Lanes> result)
    {
        ReadOnlySpan<float> all = MemoryMarshal.Cast<Lanes, float>(values);
        for (int at = 0; at < result.Length; at++)
        {
            result[at] = new(all[(at * Lanes.Count) + lane] * gain);
        }
    }

    private void Add(
        int vector, Lanes window, ReadOnlySpan<ComplexVector> rows, ReadOnlySpan<Lanes> mix, SpectralFrame responses)
    {
        Span<ComplexVector> allPasses = stackalloc ComplexVector[Channels], fills = stackalloc ComplexVector[Channels];
        Span<ComplexVector> sums = stackalloc ComplexVector[Channels * _size];
        _allPasses.Read(vector, allPasses);
        responses.Read(vector, sums);
        for (int microphone = 0; microphone < _size; microphone++)
        {
            for (int acn = 0, at = microphone; acn < Channels; acn++, at += _size)
            {
                fills[acn] = allPasses[acn] * rows[(Channels * _size) + at].Conjugate;
                ComplexVector sum = rows[at].Conjugate;
                for (int other = 0; other <= acn; other++)
                {
                    sum = sum.Plus(fills[other], mix[(acn * Channels) + other]);
                }

                sums[at] = sums[at].Plus(sum, window);
            }
        }

        responses.Write(vector, sums);
    }
}
