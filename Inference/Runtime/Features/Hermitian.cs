using System.Numerics;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Inference.Features;

/// <summary>
/// A 5 × 5 Hermitian matrix as 25 real numbers: the diagonal, then √2 times the real and imaginary part of each
/// element above it. The dot product of two such lists is the trace of the matrices' product.
/// </summary>
internal static class Hermitian
{
    public const int Size = 5;
    public const int Packed = Size * Size;

    /// <summary>Where the real part of an element above the diagonal is. Its imaginary part follows.</summary>
    public static int IndexOf(int row, int column) => Size + (row * ((2 * Size) - row - 1)) + (2 * (column - row - 1));

    /// <summary>Adds weight·z·zᴴ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddOuter(ReadOnlySpan<ComplexVector> z, Vector<float> weight, Span<Vector<float>> packed)
    {
        Vector<float> crossWeight = weight * MathF.Sqrt(2);
        for (int row = 0, index = Size; row < Size; row++)
        {
            packed[row] += z[row].Power * weight;
            for (int column = row + 1; column < Size; column++)
            {
                ComplexVector cross = z[row] * z[column].Conjugate * crossWeight;
                packed[index++] += cross.Real;
                packed[index++] += cross.Imaginary;
            }
        }
    }

    public static Vector<float> Trace(ReadOnlySpan<Vector<float>> packed) =>
        packed[0] + packed[1] + packed[2] + packed[3] + packed[4];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<float> TraceOfProduct(ReadOnlySpan<Vector<float>> a, ReadOnlySpan<Vector<float>> b)
    {
        Vector<float> sum = default;
        for (int index = 0; index < Packed; index++)
        {
            sum += a[index] * b[index];
        }

        return sum;
    }
}
