using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Features;

/// <summary>
/// All that the graph knows of a rig: for each bin, matrices that multiply a row vector from the right. A complex
/// vector is its real parts followed by its imaginary parts. v is the whitened response to a direction of the grid.
/// </summary>
internal static class RigTables
{
    public const int Directions = 128;

    /// <summary>25 × directions: takes a packed covariance C to vᴴ·C·v / ‖v‖².</summary>
    public const string Beams = "beams";

    /// <summary>Directions × 25: takes powers p to the packed covariance Σ p·v·vᴴ.</summary>
    public const string Covariances = "covariances";

    /// <summary>10 × directions: takes w to Re(vᴴ·w).</summary>
    public const string Steering = "steering";

    /// <summary>10 × 18: the linear filter.</summary>
    public const string Decoder = "decoder";

    /// <summary>18 × 18: colours white noise like the linear filter's error.</summary>
    public const string Residual = "residual";

    private const int Size = Hermitian.Size;

    public static Direction[] Grid { get; } = SphereGrid.Fibonacci(Directions);

    /// <summary>The tables that the conditioning branch needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Dictionary<string, float[]> ForMean(IReadOnlyList<BinPhysics> bins)
    {
        const int Table = Hermitian.Packed * Directions;
        float[] beams = new float[bins.Count * Table], covariances = new float[bins.Count * Table];
        float[] steering = new float[bins.Count * 2 * Size * Directions];
        Span<ComplexVector> v = stackalloc ComplexVector[Size];
        Span<Lanes> packed = stackalloc Lanes[Hermitian.Packed];
        for (int bin = 0; bin < bins.Count; bin++)
        {
            Span<float> rows = steering.AsSpan(bin * 2 * Size * Directions, 2 * Size * Directions);
            FillSteering(bins[bin], rows);
            for (int first = 0; first < Directions; first += Lanes.Count)
            {
                for (int row = 0; row < Size; row++)
                {
                    v[row] = new(
                        new(rows[((row * Directions) + first)..]), new(rows[(((Size + row) * Directions) + first)..]));
                }

                packed.Clear();
                Hermitian.AddOuter(v, Lanes.One, packed);
                Lanes norm = Hermitian.Trace(packed);
                for (int row = 0; row < Hermitian.Packed; row++)
                {
                    (packed[row] / norm).CopyTo(beams, (bin * Table) + (row * Directions) + first);
                    for (int lane = 0; lane < Lanes.Count; lane++)
                    {
                        covariances[(bin * Table) + ((first + lane) * Hermitian.Packed) + row] = packed[row][lane];
                    }
                }
            }
        }

        return new()
        {
            [Beams] = beams,
            [Covariances] = covariances,
            [Steering] = steering,
            [Decoder] = AsReal([.. bins.Select(bin => bin.Decoder)]),
        };
    }

    public static float[] ResidualOf(IReadOnlyList<BinPhysics> bins) =>
        AsReal([.. bins.Select(bin => bin.ResidualRoot())]);

    /// <summary>For each complex matrix M, the real one that takes the row [Re x, Im x] to [Re Mx, Im Mx].</summary>
    public static float[] AsReal(IReadOnlyList<Matrix<Complex>> matrices)
    {
        (int outputs, int inputs) = (matrices[0].RowCount, matrices[0].ColumnCount);
        float[] table = new float[matrices.Count * 4 * inputs * outputs];
        for (int index = 0; index < matrices.Count * inputs * outputs; index++)
        {
            (int matrix, int input, int output) =
                (index / (inputs * outputs), index / outputs % inputs, index % outputs);
            Complex value = matrices[matrix].At(output, input);
            int upper = (((matrix * 2 * inputs) + input) * 2 * outputs) + output;
            int lower = upper + (2 * inputs * outputs);
            (table[upper], table[upper + outputs]) = ((float)value.Real, (float)value.Imaginary);
            (table[lower], table[lower + outputs]) = ((float)-value.Imaginary, (float)value.Real);
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillSteering(BinPhysics bin, Span<float> rows)
    {
        Complex[] whitening = bin.Whitening.ToRowMajorArray();
        Span<Complex> response = stackalloc Complex[Size];
        for (int direction = 0; direction < Directions; direction++)
        {
            for (int microphone = 0; microphone < Size; microphone++)
            {
                response[microphone] = bin.Filter.Steering.PlaneWave(microphone, Grid[direction]);
            }

            for (int row = 0; row < Size; row++)
            {
                Complex sum = 0;
                for (int microphone = 0; microphone < Size; microphone++)
                {
                    sum += whitening[(row * Size) + microphone] * response[microphone];
                }

                rows[(row * Directions) + direction] = (float)sum.Real;
                rows[((Size + row) * Directions) + direction] = (float)sum.Imaginary;
            }
        }
    }
}
