using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Dsp.Treble;

/// <summary>
/// Explains each band's covariance as a few plane waves and a diffuse rest, by matching pursuit over the frames. A band
/// by itself is full of aliases, but these differ from band to band, so all bands share one set of directions and fit
/// only their powers. In every frame the steered response power of what is left proposes a direction, which takes the
/// place of the one that has lately explained least. Allocates nothing after construction.
/// </summary>
internal sealed class PlaneWavePursuit(TrebleBands bands)
{
    public const int Waves = 8;

    private const float MapDecay = 0.4f, UseDecay = 0.9f;

    /// <summary>The match that an unused direction must beat, beyond a diffuse field's, as a share of that.</summary>
    private const float Doubt = 0.1f;

    /// <summary>
    /// A band counts by this power of its level over its recent peak, so decays count less than onsets.
    /// </summary>
    private const float LevelExponent = 0.3f, LevelDecay = 0.98f;

    private const int Sweeps = 3, PowerIterations = 4;

    private readonly int _size = bands.Table.Microphones;

    // In the order of their use, the most useful first.
    private readonly (int Direction, float Use)[] _waves = new (int, float)[Waves];

    private readonly Lanes[] _shares = new Lanes[bands.Table.Vectors * Waves];
    private readonly Lanes[] _units =
        new Lanes[bands.Table.Vectors * bands.Table.Microphones * bands.Table.Microphones];
    private readonly Lanes[] _weights = new Lanes[bands.Table.Vectors];
    private readonly Lanes[] _peaks = new Lanes[bands.Table.Vectors];
    private readonly Lanes[] _scan = new Lanes[bands.Table.Directions / 2];
    private readonly float[] _map = new float[bands.Table.Directions];

    // The halves of the grid take turns. A new sound is placed roughly at once, and finely a frame later.
    private int _firstScanned;

    /// <summary>An index into the <see cref="TrebleBands.Grid"/>.</summary>
    public int DirectionOf(int wave) => _waves[wave].Direction;

    /// <summary>The share of each band's whitened power that each wave explains. They sum to less than 1.</summary>
    public ReadOnlySpan<Lanes> Shares(int vector) => _shares.AsSpan(vector * Waves, Waves);

    /// <summary>The covariance that was fitted, with unit trace, or zeros in silence.</summary>
    public Span<Lanes> UnitCovariance(int vector) => _units.AsSpan(vector * _size * _size, _size * _size);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process()
    {
        Normalise();
        Array.Clear(_scan);
        for (int vector = 0; vector < _weights.Length; vector++)
        {
            Fit(vector, Waves - 1);
            ScanResidual(vector);
        }

        Span<float> scanned = _map.AsSpan(_firstScanned, _scan.Length);
        for (int direction = 0; direction < scanned.Length; direction++)
        {
            scanned[direction] = (scanned[direction] * MapDecay) + Vector.Sum(_scan[direction]);
        }

        for (int wave = 0; wave < Waves - 1; wave++)
        {
            _map[_waves[wave].Direction] = 0;
        }

        int proposed = _firstScanned + TensorPrimitives.IndexOfMax<float>(scanned);
        _firstScanned = _scan.Length - _firstScanned;
        _waves[^1] = proposed == _waves[^1].Direction ? _waves[^1] : (proposed, 0);

        // The first fit tells which waves matter now, and the second lets those choose first.
        Rank();
        for (int vector = 0; vector < _weights.Length; vector++)
        {
            Fit(vector, Waves);
        }
    }

    public void Reset()
    {
        Array.Clear(_map);
        Array.Clear(_peaks);
        Array.Clear(_waves);
        _firstScanned = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Normalise()
    {
        for (int vector = 0; vector < _weights.Length; vector++)
        {
            ReadOnlySpan<Lanes> covariance = bands.Covariance(vector);
            Span<Lanes> unit = UnitCovariance(vector);
            Lanes power = Hermitian.Trace(covariance, _size) + new Lanes(1e-30f), scale = Lanes.One / power;
            for (int index = 0; index < unit.Length; index++)
            {
                unit[index] = covariance[index] * scale;
            }

            _peaks[vector] = Vector.MaxNative(_peaks[vector] * LevelDecay, power);
            _weights[vector] = Vector.Exp(Vector.Log((power / _peaks[vector]) + new Lanes(1e-12f)) * LevelExponent);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rank()
    {
        Span<float> uses = stackalloc float[Waves];
        for (int vector = 0; vector < _weights.Length; vector++)
        {
            Fit(vector, Waves);
            for (int wave = 0; wave < Waves; wave++)
            {
                Lanes share = Shares(vector)[wave];
                uses[wave] += Vector.Dot(share, _weights[vector]);
            }
        }

        for (int wave = 0; wave < Waves; wave++)
        {
            _waves[wave].Use = (_waves[wave].Use * UseDecay) + uses[wave];
            for (int at = wave; at > 0 && _waves[at].Use > _waves[at - 1].Use; at--)
            {
                (_waves[at], _waves[at - 1]) = (_waves[at - 1], _waves[at]);
            }
        }
    }

    /// <summary>
    /// Non-negative least squares by coordinate descent, with the diffuse part projected out. A wave must beat a
    /// threshold, which is higher the less it has been used, so an alias loses to the direction that all bands share.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fit(int vector, int waves)
    {
        Span<Lanes> shares = _shares.AsSpan(vector * Waves, Waves), gram = stackalloc Lanes[Waves * Waves];
        Span<Lanes> matches = stackalloc Lanes[Waves];
        ReadOnlySpan<Lanes> inverseNorms = bands.Table.InverseNorms(vector), unit = UnitCovariance(vector);
        float level = 1f / (_size - bands.Table.Dead.Count);
        for (int wave = 0; wave < waves; wave++)
        {
            ReadOnlySpan<ComplexVector> v = Steering(vector, wave);
            Lanes toUnit = inverseNorms[DirectionOf(wave)];
            float threshold = Doubt * (1 - MathF.Sqrt(_waves[wave].Use / (_waves[0].Use + 1e-9f)));
            matches[wave] = (Hermitian.QuadraticForm(unit, v) * toUnit) - new Lanes(level * (1 + threshold));
            for (int other = 0; other <= wave; other++)
            {
                gram[(wave * Waves) + other] = gram[(other * Waves) + wave] =
                    (Hermitian.Dot(v, Steering(vector, other)).Power * toUnit * inverseNorms[DirectionOf(other)])
                    - new Lanes(level);
            }
        }

        shares.Clear();
        for (int step = 0; step < Sweeps * waves; step++)
        {
            int wave = step % waves;
            Lanes left = matches[wave] - Hermitian.TraceOfProduct(shares, gram[(wave * Waves)..]);
            shares[wave] = Vector.MaxNative(Lanes.Zero, shares[wave] + (left / (1 - level)));
        }

        Lanes scale = new Lanes(0.999f) / Vector.MaxNative(Hermitian.Trace(shares, Waves), new Lanes(0.999f));
        foreach (ref Lanes share in shares)
        {
            share *= scale;
        }
    }

    private ReadOnlySpan<ComplexVector> Steering(int vector, int wave) =>
        bands.Table.Steering(vector).Slice(DirectionOf(wave) * _size, _size);

    /// <summary>
    /// Only the residual's strongest eigenvector is scanned, which costs one beam for each direction.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScanResidual(int vector)
    {
        int size = _size;
        Span<Lanes> residual = stackalloc Lanes[size * size];
        Span<ComplexVector> probe = stackalloc ComplexVector[size], next = stackalloc ComplexVector[size];
        UnitCovariance(vector).CopyTo(residual);
        for (int wave = 0; wave < Waves - 1; wave++)
        {
            Lanes power = Shares(vector)[wave] * bands.Table.InverseNorms(vector)[DirectionOf(wave)];
            Hermitian.AddOuter(Steering(vector, wave), -power, residual);
        }

        for (int row = 0; row < size; row++)
        {
            probe[row] = Hermitian.Element(residual, size, row, 0) + Hermitian.Element(residual, size, row, size - 1);
        }

        Lanes strongest = default;
        for (int iteration = 0; iteration <= PowerIterations; iteration++)
        {
            Hermitian.Scale(probe, Lanes.One / Vector.SquareRoot(Hermitian.Power(probe) + new Lanes(1e-20f)));
            strongest = Hermitian.Apply(residual, probe, next);
            if (iteration < PowerIterations)
            {
                next.CopyTo(probe);
            }
        }

        Lanes mean = Hermitian.Trace(residual, size) / (size - bands.Table.Dead.Count);
        Lanes weight = Vector.MaxNative(strongest - mean, Lanes.Zero) * _weights[vector];
        ReadOnlySpan<ComplexVector> steering = bands.Table.Steering(vector)[(_firstScanned * size)..];
        ReadOnlySpan<Lanes> inverseNorms = bands.Table.InverseNorms(vector)[_firstScanned..];
        Span<Lanes> scan = _scan;
        for (int direction = 0; direction < scan.Length; direction++)
        {
            Lanes match = Hermitian.Dot(steering.Slice(direction * size, size), probe).Power * inverseNorms[direction];
            scan[direction] = Vector.MultiplyAddEstimate(match * match, weight, scan[direction]);
        }
    }
}
