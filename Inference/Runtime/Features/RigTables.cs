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

    /// <summary>Bins × 25 × directions: takes a packed covariance C to vᴴ·C·v / ‖v‖².</summary>
    public const string Beams = "beams";

    /// <summary>Bins × directions: ‖v‖².</summary>
    public const string Norms = "norms";

    /// <summary>Bins × 10 × directions: takes w to Re(vᴴ·w).</summary>
    public const string Steering = "steering";

    /// <summary>10 × 18 × bins: the linear filter.</summary>
    public const string Decoder = "decoder";

    /// <summary>18 × 18 × bins: colours white noise like the linear filter's error.</summary>
    public const string Colour = "colour";

    /// <summary>18 × bins: the deviation that this gives each part.</summary>
    public const string Deviations = "deviations";

    private const int Size = Hermitian.Size;

    public static Direction[] Grid { get; } = SphereGrid.Fibonacci(Directions);

    /// <summary>The tables that the conditioning branch needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Dictionary<string, float[]> ForMean(IReadOnlyList<BinPhysics> bins)
    {
        const int Table = Hermitian.Packed * Directions;
        float[] beams = new float[bins.Count * Table], norms = new float[bins.Count * Directions];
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
                norm.CopyTo(norms, (bin * Directions) + first);
                for (int row = 0; row < Hermitian.Packed; row++)
                {
                    (packed[row] / norm).CopyTo(beams, (bin * Table) + (row * Directions) + first);
                }
            }
        }

        return new()
        {
            [Beams] = beams,
            [Norms] = norms,
            [Steering] = steering,
            [Decoder] = AsReal([.. bins.Select(bin => bin.Decoder)]),
        };
    }

    /// <summary>The tables that the sampler needs as well.</summary>
    public static Dictionary<string, float[]> ForRemainder(IReadOnlyList<BinPhysics> bins)
    {
        Matrix<Complex>[] roots = [.. bins.Select(bin => bin.ResidualRoot())];
        float[] deviations = [.. Enumerable.Range(0, Harmonics.Count)
            .SelectMany(acn => roots.Select(root => (float)root.Row(acn).L2Norm()))];
        return new() { [Colour] = AsReal(roots), [Deviations] = [.. deviations, .. deviations] };
    }

    /// <summary>For each complex matrix M, the real one that takes the row [Re x, Im x] to [Re Mx, Im Mx].</summary>
    private static float[] AsReal(Matrix<Complex>[] matrices)
    {
        (int outputs, int inputs) = (matrices[0].RowCount, matrices[0].ColumnCount);
        float[] table = new float[matrices.Length * 4 * inputs * outputs];
        for (int index = 0; index < matrices.Length * inputs * outputs; index++)
        {
            (int matrix, int input, int output) =
                (index / (inputs * outputs), index / outputs % inputs, index % outputs);
            Complex value = matrices[matrix].At(output, input);
            int upper = (((input * 2 * outputs) + output) * matrices.Length) + matrix;
            (int lower, int right) = (upper + (table.Length / 2), outputs * matrices.Length);
            (table[upper], table[upper + right]) = ((float)value.Real, (float)value.Imaginary);
            (table[lower], table[lower + right]) = ((float)-value.Imaginary, (float)value.Real);
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillSteering(BinPhysics bin, Span<float> rows)
    {
        Complex[] whitening = bin.Whitening.ToRowMajorArray();
        Matrix<Complex> responses = bin.Filter.Steering.PlaneWaves(Grid);
        for (int direction = 0; direction < Directions; direction++)
        {
            for (int row = 0; row < Size; row++)
            {
                Complex sum = 0;
                for (int microphone = 0; microphone < Size; microphone++)
                {
                    sum += whitening[(row * Size) + microphone] * responses.At(microphone, direction);
                }

                rows[(row * Directions) + direction] = (float)sum.Real;
                rows[((Size + row) * Directions) + direction] = (float)sum.Imaginary;
            }
        }
    }
}
