using RealtimeEncoder.Inference.Features;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Graphs;

/// <summary>Solves Σ·w = z at every point, for a positive definite Σ packed as in <see cref="Hermitian"/>.</summary>
internal static class HermitianSolver
{
    private const int Size = Hermitian.Size;

    /// <summary>Unknowns of the equivalent real system.</summary>
    private const int Real = 2 * Size;

    public static Flow Solve(Flow packed, Flow z) => packed.Trace is null ? Factorise(packed, z) : Eliminate(packed, z);

    private static Flow Factorise(Flow packed, Flow z)
    {
        float[] unpack = new float[Hermitian.Packed * Size * Size * 2];
        ForEachElement((index, row, column, part, sign) =>
            unpack[(((((index * Size) + row) * Size) + column) * 2) + part] = sign);
        Tensor matrices = packed.MatMul(packed.Constant(unpack, Hermitian.Packed, Size * Size * 2)).Value
            .reshape(-1, Size, Size, 2).view_as_complex();
        Tensor w = linalg.solve(matrices, complex(z[..Size].Value, z[Size..].Value).reshape(-1, Size, 1));
        return new(w.view_as_real().reshape(-1, Size, 2).transpose(1, 2).reshape(z.Value.shape));
    }

    /// <summary>
    /// ONNX has no solver, so this is Gauss-Jordan elimination, column by column and with the points last.
    /// </summary>
    private static Flow Eliminate(Flow packed, Flow z)
    {
        const int Inputs = Hermitian.Packed + Real;
        float[] unpack = new float[(Real + 1) * Real * Inputs];
        void Set(int row, int column, int input, float value) =>
            unpack[(((column * Real) + row) * Inputs) + input] = value;
        ForEachElement((index, row, column, part, sign) =>
        {
            Set(row + (part * Size), column, index, sign);
            Set(row + ((1 - part) * Size), column + Size, index, part == 0 ? sign : -sign);
        });
        for (int row = 0; row < Real; row++)
        {
            Set(row, Real, Hermitian.Packed + row, 1);
        }

        Flow system = packed.Constant(unpack, (Real + 1) * Real, Inputs)
            .MatMul(Flow.Concat(packed, z).Reshape(-1, Inputs).Permute(1, 0)).Reshape(Real + 1, Real, -1);
        for (int pivot = 0; pivot < Real; pivot++)
        {
            Flow unit = packed.Constant([.. Enumerable.Range(0, Real).Select(row => row == pivot ? 1f : 0)], Real, 1);
            (Flow column, Flow rest) = (system.Slice(0, ..1), system.Slice(0, 1..));
            Range at = pivot..(pivot + 1);
            system = rest - ((column - unit) * (rest.Slice(1, at) / column.Slice(1, at)));
        }

        return system.Permute(0, 2, 1).Reshape(z.Value.shape);
    }

    /// <summary>
    /// Visits each use of a packed number: its index, the element, the part (0 is real) and the factor.
    /// </summary>
    private static void ForEachElement(Action<int, int, int, int, float> visit)
    {
        float scale = MathF.Sqrt(0.5f);
        for (int row = 0; row < Size; row++)
        {
            visit(row, row, row, 0, 1);
            for (int column = row + 1; column < Size; column++)
            {
                int index = Hermitian.IndexOf(row, column);
                visit(index, row, column, 0, scale);
                visit(index, column, row, 0, scale);
                visit(index + 1, row, column, 1, scale);
                visit(index + 1, column, row, 1, -scale);
            }
        }
    }
}
