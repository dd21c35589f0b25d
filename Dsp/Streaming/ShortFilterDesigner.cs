using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using Lanes = System.Numerics.Vector<float>;
using Vector = System.Numerics.Vector;

namespace RealtimeEncoder.Dsp.Streaming;

/// <summary>
/// Finds the short filters that would have come nearest to an encoder's recent output: in every second bin, the
/// recursive least-squares fit E[a·xᴴ]·E[x·xᴴ]⁻¹, drawn towards a fixed filter where nothing has been heard. So they
/// take on whatever that encoder knows of sources, treble, wind and dead capsules, for any model. Allocates nothing
/// after construction. For one thread at a time.
/// </summary>
internal sealed class ShortFilterDesigner
{
    /// <summary>
    /// About a fifth of a second. The fit is no better with a longer memory, and follows more slowly.
    /// </summary>
    private const float Forgetting = 0.92f;

    /// <summary>
    /// The weight of a diffuse field that is encoded by the fixed filter, against all that was heard.
    /// </summary>
    private const float Regularisation = 0.02f;

    /// <summary>A short filter cannot tell a bin from its neighbours, so they count this much in its fit.</summary>
    private const float Neighbours = 0.7f;

    private const int Channels = Harmonics.Count;

    private readonly int _size;
    private readonly Action<SpectralFrame, SpectralFrame> _encodeFixed;
    private readonly SpectralFrame _fixed, _live, _fixedOutput, _responses;

    // The microphones and then what the fixed filter misses, in each point's own bin and those below and above it.
    private readonly SpectralFrame[] _points;
    private readonly SpectralFrame _corrections;
    private readonly Lanes[] _diffuse, _covariances, _levels;
    private readonly ComplexVector[] _crossCovariances;
    private readonly RealFft _longFft, _blockFft;
    private readonly AudioBuffer _impulses, _partitions;
    private readonly float[] _window;
    private readonly int _lead;
    private MicrophoneSet _dead;

    /// <param name="matrices">The fixed filter in every bin, as harmonics × microphones.</param>
    /// <param name="encodeFixed">Applies them.</param>
    /// <param name="covariances">Of diffuse sound and the rig's noise, in every bin.</param>
    public ShortFilterDesigner(
        StftLayout stft, IReadOnlyList<Matrix<Complex>> matrices, Action<SpectralFrame, SpectralFrame> encodeFixed,
        IReadOnlyList<Matrix<Complex>> covariances)
    {
        (_size, _encodeFixed, int points) = (matrices[0].ColumnCount, encodeFixed, (stft.Bins + 1) / 2);
        Layout = new(stft.SampleRate, _size);
        (_fixed, _responses) = (new(Channels * _size, stft.Bins), new(Channels * _size, stft.Bins));
        foreach ((int bin, Matrix<Complex> matrix) in matrices.Index())
        {
            for (int index = 0; index < _fixed.Channels; index++)
            {
                _fixed[index, bin] = matrix.At(index / _size, index % _size);
            }
        }

        (_live, _fixedOutput) = (new(_size, stft.Bins), new(Channels, stft.Bins));
        _points = [new(_size + Channels, points), new(_size + Channels, points), new(_size + Channels, points)];
        _corrections = new(Channels * _size, points);
        _diffuse = Hermitian.Table([.. covariances.Where((_, bin) => bin % 2 == 0)]);
        (_covariances, _levels) = (new Lanes[_diffuse.Length], new Lanes[_corrections.VectorCount]);
        _crossCovariances = new ComplexVector[_corrections.VectorCount * _corrections.Channels];
        (_longFft, _blockFft) = (new(stft.WindowSamples), new(2 * Layout.BlockSamples));
        _impulses = new(_fixed.Channels, stft.WindowSamples);
        _partitions = new(_fixed.Channels * Layout.Partitions, Layout.BlockSamples);
        (_lead, int taps) = (Layout.LeadSamples, Layout.Partitions * Layout.BlockSamples);
        _window = [.. Enumerable.Range(-_lead, taps).Select(time =>
            (float)Tukey(Math.Abs(time) / (double)(time < 0 ? _lead + 1 : taps - _lead)))];
    }

    public ShortFilterLayout Layout { get; }

    /// <summary>Filters are designed at every so many frames.</summary>
    public int Interval { get; init; } = 1;

    /// <param name="target">What the encoder made of this frame.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Learn(AnalysedFrame frame, SpectralFrame target)
    {
        if (frame.Capsules.Dead != _dead)
        {
            Reset();
            _dead = frame.Capsules.Dead;
        }

        // The filters get the real inputs, in which nothing has restored the dead ones.
        frame.Microphones.CopyTo(_live);
        ClearDead(_live);
        _encodeFixed(_live, _fixedOutput);
        TensorPrimitives.Subtract(target.All, _fixedOutput.All, _fixedOutput.All);
        Decimate(_live, 0);
        Decimate(_fixedOutput, _size);
        for (int vector = 0; vector < _levels.Length; vector++)
        {
            Accumulate(vector);
        }
    }

    /// <summary>Before anything has been learnt, these are the fixed filter's.</summary>
    /// <param name="filters">From <see cref="ShortFilterLayout.CreateFilters"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Design(SpectralFrame filters)
    {
        for (int vector = 0; vector < _levels.Length; vector++)
        {
            Solve(vector);
        }

        // Zeros between the points only repeat the impulse response after a hop, which is beyond the window.
        _fixed.CopyTo(_responses);
        for (int row = 0; row < 2 * _responses.Channels; row++)
        {
            Span<float> bins = _responses.All.Slice(row * _responses.Stride, _responses.Bins);
            Span<float> points = _corrections.All.Slice(row * _corrections.Stride, _corrections.Bins);
            for (int point = 0; point < points.Length; point++)
            {
                bins[2 * point] += 2 * points[point];
            }
        }

        ClearDead(_responses);
        _longFft.Inverse(_responses, _impulses);
        for (int index = 0; index < _impulses.Channels; index++)
        {
            Span<float> taps = _partitions.All.Slice(index * _window.Length, _window.Length);
            _impulses[index][^_lead..].CopyTo(taps);
            _impulses[index][..(taps.Length - _lead)].CopyTo(taps[_lead..]);
            TensorPrimitives.Multiply(taps, _window, taps);
        }

        _blockFft.Forward(_partitions, filters);
    }

    public void Reset()
    {
        Array.Clear(_covariances);
        Array.Clear(_crossCovariances);
        Array.Clear(_levels);
    }

    /// <summary>1 up to half way, and 0 at a reach of 1.</summary>
    private static double Tukey(double reach) => reach < 0.5 ? 1 : 0.5 - (0.5 * double.CosPi(2 * reach));

    private void ClearDead(SpectralFrame frame)
    {
        for (int channel = 0; channel < frame.Channels; channel++)
        {
            if (_dead.Contains(channel % _size))
            {
                frame.All.Slice(2 * channel * frame.Stride, 2 * frame.Stride).Clear();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Decimate(SpectralFrame frame, int firstChannel)
    {
        for (int row = 0; row < 2 * frame.Channels; row++)
        {
            ReadOnlySpan<float> bins = frame.All.Slice(row * frame.Stride, frame.Bins);
            int start = ((2 * firstChannel) + row) * _points[0].Stride;
            Span<float> own = _points[0].All.Slice(start, _points[0].Bins);
            Span<float> above = _points[2].All.Slice(start, own.Length);
            for (int bin = 0; bin < bins.Length; bin++)
            {
                ((bin & 1) == 0 ? own : above)[bin >> 1] = bins[bin];
            }

            above[..^1].CopyTo(_points[1].All[(start + 1)..]);
        }
    }

    /// <summary>Loud frames count more, but not by all their power, or one bang would rule for seconds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(int vector)
    {
        (int size, int width) = (_size, _size + Channels);
        Span<ComplexVector> values = stackalloc ComplexVector[3 * width];
        Span<Lanes> covariance = _covariances.AsSpan(vector * size * size, size * size);
        Span<ComplexVector> cross = _crossCovariances.AsSpan(vector * Channels * size, Channels * size);
        Lanes power = new(1e-20f);
        for (int side = 0; side < _points.Length; side++)
        {
            _points[side].Read(vector, values.Slice(side * width, width));
            power += Hermitian.Power(values.Slice(side * width, size));
        }

        Lanes weight = Lanes.One / Vector.SquareRoot(power);
        _levels[vector] = (_levels[vector] * Forgetting) + (power * weight);
        Hermitian.Scale(cross, new Lanes(Forgetting));
        foreach (ref Lanes value in covariance)
        {
            value *= Forgetting;
        }

        for (int side = 0; side < _points.Length; side++)
        {
            ReadOnlySpan<ComplexVector> x = values.Slice(side * width, size);
            Lanes share = side == 0 ? weight : weight * Neighbours;
            Hermitian.AddOuter(x, share, covariance);
            for (int acn = 0; acn < Channels; acn++)
            {
                ComplexVector missed = values[(side * width) + size + acn] * share;
                Span<ComplexVector> row = cross.Slice(acn * size, size);
                for (int microphone = 0; microphone < row.Length; microphone++)
                {
                    row[microphone] = row[microphone].PlusConjugate(missed, x[microphone]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(int vector)
    {
        int size = _size;
        Span<Lanes> system = stackalloc Lanes[size * size];
        Span<ComplexVector> row = stackalloc ComplexVector[size];
        ReadOnlySpan<Lanes> diffuse = _diffuse.AsSpan(vector * system.Length, system.Length);
        Lanes scale = Lanes.One / (_levels[vector] + new Lanes(1e-20f));
        Lanes prior = new Lanes(Regularisation) / Hermitian.Trace(diffuse, size);
        for (int index = 0; index < system.Length; index++)
        {
            system[index] = (_covariances[(vector * system.Length) + index] * scale) + (diffuse[index] * prior);
        }

        Hermitian.Factorise(system, size);
        for (int acn = 0; acn < Channels; acn++)
        {
            _crossCovariances.AsSpan(((vector * Channels) + acn) * size, size).CopyTo(row);
            Hermitian.Solve(system, row);
            foreach (ref ComplexVector weight in row)
            {
                weight = weight.Conjugate * scale;
            }

            _corrections.Write(vector, row, acn * size);
        }
    }
}
