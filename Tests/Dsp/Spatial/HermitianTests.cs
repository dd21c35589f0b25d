using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Tests.Spatial;

/// <summary>Against MathNet, at sizes on either side of five.</summary>
public class HermitianTests
{
    public static TheoryData<int> Sizes => [2, 4, 5, 6, 16];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void ProductsAndTracesCountEveryMicrophone(int size)
    {
        (Matrix<Complex> matrix, Matrix<Complex> z) = Draw(size);
        Lanes[] packed = Hermitian.Table([matrix]), outer = new Lanes[size * size];
        var product = new ComplexVector[size];
        double form = (z.ConjugateTranspose() * matrix * z)[0, 0].Real;
        Hermitian.AddOuter(Broadcast(z), Lanes.One, outer);

        Assert.Equal(matrix.Trace().Real, Hermitian.Trace(packed, size)[0], 1e-5 * matrix.Trace().Real);
        Assert.Equal(form, Hermitian.Apply(packed, Broadcast(z), product)[0], 1e-5 * form);
        Assert.Equal(form, Hermitian.QuadraticForm(packed, Broadcast(z))[0], 1e-5 * form);
        Assert.Equal(form, Hermitian.TraceOfProduct(packed, outer)[0], 1e-5 * form);
        AssertNear(matrix * z, product);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void SolvingUndoesTheMatrix(int size)
    {
        (Matrix<Complex> matrix, Matrix<Complex> z) = Draw(size);
        (Lanes[] packed, ComplexVector[] solved) = (Hermitian.Table([matrix]), Broadcast(z));
        Hermitian.Factorise(packed, size);
        Hermitian.Solve(packed, solved);
        AssertNear(matrix.Solve(z), solved);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void MarginalisedInverseIsThatOfTheOtherMicrophones(int size)
    {
        (Matrix<Complex> matrix, Matrix<Complex> z) = Draw(size);
        (Lanes[] packed, var product) = (Hermitian.Table([matrix.Inverse()]), new ComplexVector[size]);
        Hermitian.Marginalise(packed, size, 1);
        Hermitian.Apply(packed, Broadcast(z), product);
        AssertNear(
            matrix.RemoveRow(1).RemoveColumn(1).Solve(z.RemoveRow(1)).InsertRow(1, CreateVector.Dense<Complex>(1)),
            product);
    }

    private static (Matrix<Complex> Matrix, Matrix<Complex> Column) Draw(int size)
    {
        var root = Matrix<Complex>.Build.Random(size, 3 * size, seed: size);
        return (root * root.ConjugateTranspose(), Matrix<Complex>.Build.Random(size, 1, seed: 1));
    }

    private static ComplexVector[] Broadcast(Matrix<Complex> column) =>
        [.. column.Enumerate().Select(value => new ComplexVector(new((float)value.Real), new((float)value.Imaginary)))];

    private static void AssertNear(Matrix<Complex> expected, ComplexVector[] actual) => Assert.All(
        actual.Index(),
        row => Assert.InRange(
            (expected[row.Index, 0] - new Complex(row.Item.Real[0], row.Item.Imaginary[0])).Magnitude,
            0, 1e-4 * expected.FrobeniusNorm()));
}
