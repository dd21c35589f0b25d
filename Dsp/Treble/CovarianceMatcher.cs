using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Dsp.Treble;

/// <summary>
/// The mixing matrices of each band, for the plane waves and the diffuse rest that were found in it. The Wiener filter
/// gives what the microphones determine. Its error has a known covariance, which decorrelated sound is mixed to, so the
/// output has the scene's covariance: every channel's level, and every direction. Allocates nothing after construction.
/// </summary>
internal sealed class CovarianceMatcher(TrebleBands bands, PlaneWavePursuit pursuit, VisibleHarmonics harmonics)
{
    private const int Channels = Harmonics.Count, Waves = PlaneWavePursuit.Waves;

    /// <summary>The share of a band's power that the filter allows for steering errors.</summary>
    private const float Mismatch = 0.05f;

    private readonly int _size = bands.Table.Microphones;
    private readonly float[] _gains = new float[Waves * Channels];

    // For each vector of bands: rows × microphones, and the lower triangle of harmonics × harmonics.
    private readonly ComplexVector[] _filters =
        new ComplexVector[bands.Table.Vectors * 2 * Channels * bands.Table.Microphones];

    private readonly Lanes[] _mixes = new Lanes[bands.Table.Vectors * Channels * Channels];

    /// <summary>
    /// Rows w that give wᴴ·z: first the harmonics' estimates, and then as many signals of unit power without the waves,
    /// which are to be decorrelated and mixed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int band, Span<(float Real, float Imaginary)> rows, Span<float> mix)
    {
        (int vector, int lane) = Math.DivRem(band, Lanes.Count);
        ReadOnlySpan<float> filters = MemoryMarshal.Cast<ComplexVector, float>(Filters(vector))[lane..];
        ReadOnlySpan<float> mixes = MemoryMarshal.Cast<Lanes, float>(Mix(vector))[lane..];
        Span<float> parts = MemoryMarshal.Cast<(float, float), float>(rows);
        for (int index = 0; index < parts.Length; index++)
        {
            parts[index] = filters[index * Lanes.Count];
        }

        for (int index = 0; index < mix.Length; index++)
        {
            mix[index] = mixes[index * Lanes.Count];
        }
    }

    public void Process(int firstBand)
    {
        for (int wave = 0; wave < Waves; wave++)
        {
            harmonics.Evaluate(TrebleBands.Grid[pursuit.DirectionOf(wave)], _gains.AsSpan(wave * Channels, Channels));
        }

        for (int vector = firstBand / Lanes.Count; vector < bands.Table.Vectors; vector++)
        {
            Design(vector);
        }
    }

    /// <summary>
    /// Replaces a covariance's lower triangle by its Cholesky factor. What is not positive gives nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Factorise(Span<Lanes> matrix)
    {
        Lanes floor = (Vector.Abs(matrix[0]) * 0.003f) + new Lanes(1e-12f);
        for (int column = 0; column < Channels; column++)
        {
            Lanes scale = default;
            for (int row = column; row < Channels; row++)
            {
                Lanes left = matrix[(row * Channels) + column] - Hermitian.TraceOfProduct(
                    matrix.Slice(row * Channels, column), matrix[(column * Channels)..]);
                scale = row > column ? scale : Vector.ConditionalSelect(
                    Vector.GreaterThan(left, floor), Lanes.One / Vector.SquareRoot(Vector.MaxNative(left, floor)),
                    default);
                matrix[(row * Channels) + column] = left * scale;
            }
        }
    }

    private Span<ComplexVector> Filters(int vector) =>
        _filters.AsSpan(vector * 2 * Channels * _size, 2 * Channels * _size);

    private Span<Lanes> Mix(int vector) => _mixes.AsSpan(vector * Channels * Channels, Channels * Channels);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Design(int vector)
    {
        int size = _size, alive = size - bands.Table.Dead.Count;
        Span<Lanes> model = stackalloc Lanes[size * size], target = Mix(vector);
        Span<ComplexVector> filters = Filters(vector);
        ReadOnlySpan<Lanes> shares = pursuit.Shares(vector), heard = pursuit.UnitCovariance(vector);
        Lanes rest = (Lanes.One - Hermitian.Trace(shares, Waves)) / alive;
        Lanes diffuse = rest / new Lanes(bands.DiffuseGains, vector * Lanes.Count);
        model[..size].Fill(diffuse + new Lanes(Mismatch / alive));
        target.Clear();
        for (int acn = 0; acn < Channels; acn++)
        {
            target[acn * (Channels + 1)] = diffuse * (float)Harmonics.DiffusePower(acn);
            for (int at = acn * size; at < (acn + 1) * size; at++)
            {
                filters[at] = bands.DiffuseCrossCovariance(vector)[at] * diffuse;
            }
        }

        for (int wave = 0; wave < Waves; wave++)
        {
            int direction = pursuit.DirectionOf(wave);
            ReadOnlySpan<ComplexVector> v = bands.Table.Steering(vector).Slice(direction * size, size);

            // A wave from behind a head is heard faintly, but is not taken for a hundred times what was heard.
            Lanes power = shares[wave] * Vector.MinNative(bands.Table.InverseNorms(vector)[direction], new Lanes(4));
            Hermitian.AddOuter(v, power, model);
            AddWave(v, power, _gains.AsSpan(wave * Channels, Channels), filters, target);
        }

        Hermitian.Factorise(model, size);
        for (int acn = 0; acn < Channels; acn++)
        {
            Hermitian.Solve(model, filters.Slice(acn * size, size));
        }

        SubtractDelivered(heard, filters, target);
        Factorise(target);
        DesignResiduals(vector, model, filters[(Channels * size)..]);
    }

    /// <summary>Adds to the cross-covariances v·y, and to the harmonics' covariance y·yᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddWave(
        ReadOnlySpan<ComplexVector> v, Lanes power, ReadOnlySpan<float> gains, Span<ComplexVector> cross,
        Span<Lanes> target)
    {
        for (int acn = 0; acn < Channels; acn++)
        {
            Lanes scale = power * gains[acn];
            for (int row = 0; row < v.Length; row++)
            {
                cross[(acn * v.Length) + row] = cross[(acn * v.Length) + row].Plus(v[row], scale);
            }

            for (int other = 0; other <= acn; other++)
            {
                target[(acn * Channels) + other] += scale * gains[other];
            }
        }
    }

    /// <summary>Takes from the target what the filters deliver of the covariance that was really heard.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractDelivered(ReadOnlySpan<Lanes> heard, ReadOnlySpan<ComplexVector> filters, Span<Lanes> target)
    {
        Span<ComplexVector> product = stackalloc ComplexVector[_size];
        for (int acn = 0; acn < Channels; acn++)
        {
            Hermitian.Apply(heard, filters.Slice(acn * _size, _size), product);
            for (int other = 0; other <= acn; other++)
            {
                target[(acn * Channels) + other] -= Hermitian.Dot(product, filters[(other * _size)..]).Real;
            }
        }
    }

    /// <summary>Σ⁻¹·z holds the waves back. Its components take turns, each brought to unit power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DesignResiduals(int vector, ReadOnlySpan<Lanes> model, Span<ComplexVector> rows)
    {
        for (int acn = 0, microphone = 0; acn < Channels; acn++, microphone = (microphone + 1) % _size)
        {
            while (bands.Table.Dead.Contains(microphone))
            {
                microphone = (microphone + 1) % _size;
            }

            Span<ComplexVector> row = rows.Slice(acn * _size, _size);
            row.Clear();
            row[microphone] = new(Lanes.One, default);
            Hermitian.Solve(model, row);

            // Where the waves explain everything, what is left is not raised without limit.
            Lanes power = Hermitian.QuadraticForm(pursuit.UnitCovariance(vector), row);
            Hermitian.Scale(row, Lanes.One / Vector.SquareRoot(Vector.Abs(power) + (Hermitian.Power(row) * 1e-3f)));
        }
    }
}
