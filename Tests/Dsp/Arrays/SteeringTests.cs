using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests.Arrays;

public class SteeringTests
{
    [Theory]
    [InlineData(0.3)]
    [InlineData(4.0)]
    public void RigidTermsEqualThePapersFormula(double ka)
    {
        for (int n = 0; n < 4; n++)
        {
            Complex Hankel(double x) =>
                new(SpecialFunctions.SphericalBesselJ(n, x), -SpecialFunctions.SphericalBesselY(n, x));
            Complex slope = (Hankel(ka + 1e-6) - Hankel(ka - 1e-6)) / 2e-6;
            Complex expected =
                Complex.Pow(Complex.ImaginaryOne, n) * (Hankel(ka).Real - (slope.Real / slope * Hankel(ka)));
            Assert.InRange((RadialResponse.Rigid(ka)[n] - expected).Magnitude, 0, 1e-6);
        }
    }

    [Fact]
    public void OpenTermsAreTheSphericalBesselFunctionsAtAnySize()
    {
        foreach (double kr in (double[])[2e-8, 1e-3, 0.5, 1, 1.001, 2, 2.999, 3.001, Math.PI, 40, 900])
        {
            for (int n = 0; n < 4; n++)
            {
                Complex expected = Complex.Pow(Complex.ImaginaryOne, n) * SpecialFunctions.SphericalBesselJ(n, kr);
                Assert.InRange((RadialResponse.Open(n, kr) - expected).Magnitude, 0, 1e-12);
            }
        }
    }

    [Fact]
    public void PressureDoublesOnTheLitSideOfALargeSphere() =>
        Assert.Equal(2, RadialResponse.SumOverDegrees(RadialResponse.Rigid(150), 1).Magnitude, 0.02);

    [Theory]
    [InlineData("Irregular")]
    [InlineData("Sphere")]
    public void DiffuseFieldIsTheMeanOfPlaneWaves(string name)
    {
        Direction[] grid = SphereGrid.Fibonacci(3000);
        var steering = new Steering(SampleRigs.Named(name), 2500);
        Matrix<Complex> h = steering.PlaneWaves(grid);
        var y = Matrix<Complex>.Build.Dense(9, grid.Length, (acn, index) => Harmonics.Of(grid[index])[acn]);
        Assert.InRange(
            ((h * h.ConjugateTranspose() / grid.Length) - steering.DiffuseCovariance()).FrobeniusNorm(), 0, 2e-3);
        Assert.InRange(
            ((y * h.ConjugateTranspose() / grid.Length) - steering.DiffuseCrossCovariance()).FrobeniusNorm(), 0, 2e-3);
    }
}
