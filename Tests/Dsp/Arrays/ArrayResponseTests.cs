using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests.Arrays;

public class ArrayResponseTests
{
    private static readonly Direction[] Probes = SphereGrid.Fibonacci(37);

    [Fact]
    public void CardioidIsDeafBehindAndHalfAsLoudAtItsSide()
    {
        Rig rig = SampleRigs.Named("Irregular");
        var steering = new Steering(rig.WithPatterns(rig.Microphones.Select(_ => new PolarPattern(0.5, 90, 0))), 1000);
        double Gain(double azimuth) => steering.PlaneWaves([Direction.FromDegrees(azimuth, 0)])[2, 0].Magnitude;
        Assert.Equal(1, Gain(90), 1e-6);
        Assert.Equal(0.5, Gain(0), 1e-6);
        Assert.Equal(0, Gain(-90), 1e-6);
        Assert.Equal(1.0 / 3, steering.DiffuseCovariance()[2, 2].Real, 1e-5);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(2000)]
    [InlineData(20_000)]
    public void PlaneWavePlusScatteredWaveIsTheSurfacePressure(double frequencyHz)
    {
        Rig rig = SampleRigs.Named("Sphere");
        Complex[] terms = RadialResponse.Rigid(RadialResponse.Wavenumber(frequencyHz) * rig.MeanRadiusMetres);
        Matrix<Complex> waves = new Steering(rig, frequencyHz).PlaneWaves(Probes);
        Assert.All(waves.EnumerateIndexed(), wave => Assert.InRange(
            (wave.Item3 - RadialResponse.SumOverDegrees(
                terms, Direction.Towards(rig.Microphones[wave.Item1]).Cosine(Probes[wave.Item2]))).Magnitude,
            0, 2e-3));
    }

    /// <summary>Potential flow round a sphere: the gradient grows by a³ / 2r³.</summary>
    [Theory]
    [InlineData(1.0)]
    [InlineData(1.2)]
    [InlineData(3.0)]
    public void SphereLengthensTheBassDelayLessTheFurtherOffACapsuleIs(double radii)
    {
        double metres = 0.08 * radii;
        var rig = Rig.AroundSphere("Head", 0.08, [new(metres, 0, 0), new(-metres, 0, 0)]);
        Matrix<Complex> waves = new Steering(rig, 20).PlaneWaves([Direction.Front]);
        double free = 2 * metres * RadialResponse.Wavenumber(20);
        Assert.Equal(1 + (0.5 / Math.Pow(radii, 3)), (waves[0, 0] / waves[1, 0]).Phase / free, 0.005);
    }

    [Theory]
    [InlineData("Irregular")]
    [InlineData("Sphere")]
    public void QuadratureAgreesWithTheClosedForm(string name)
    {
        IArrayResponse array = SampleRigs.Named(name).Response();
        (DiffuseField exact, DiffuseField summed) =
            (array.ExactDiffuseField(6000), DiffuseField.Integrated(array, 6000));
        Assert.InRange((exact.Covariance - summed.Covariance).FrobeniusNorm(), 0, 1e-3);
        Assert.InRange((exact.CrossCovariance - summed.CrossCovariance).FrobeniusNorm(), 0, 1e-3);
    }

    [Theory]
    [InlineData(200, -40)]
    [InlineData(3000, -26)]
    [InlineData(12_000, -20)]
    public void MeasuredSphereIsInterpolatedToTheRealOneDespiteWrongPositions(double frequencyHz, double errorDb)
    {
        Rig sphere = SampleRigs.Named("Sphere");
        Rig measured = SampleRigs.Measured(sphere).WithPositions(sphere.Microphones.Select(place => place * 0.7));
        Matrix<Complex> truth = new Steering(sphere, frequencyHz).PlaneWaves(Probes);
        double error = (new Steering(measured, frequencyHz).PlaneWaves(Probes) - truth).FrobeniusNorm();
        Assert.InRange(20 * Math.Log10(error / truth.FrobeniusNorm()), -200, errorDb);
    }

    [Fact]
    public void TurnedRigHearsATurnedSourceAlike()
    {
        var turn = Rotation.FromYawPitchRoll(70, -30, 10);
        foreach (Rig rig in new[] { SampleRigs.AFormat, SampleRigs.Headworn, SampleRigs.Measured(SampleRigs.AFormat) })
        {
            Matrix<Complex> turned =
                new Steering(rig.Turned(turn), 3000).PlaneWaves([.. Probes.Select(probe => turn.Apply(probe))]);
            Assert.InRange((turned - new Steering(rig, 3000).PlaneWaves(Probes)).FrobeniusNorm(), 0, 0.02);
        }
    }

    [Fact]
    public void ResponsesThatAreSilentAtTheirDelayAreRefused()
    {
        float[] late = new float[2000];
        late[1500] = 1;
        InvalidInputException refusal = Assert.Throws<InvalidInputException>(() => new MeasuredResponses(
            [.. Probes.Select(probe => probe.At(1))], [.. Probes.Select(_ => new[] { late, late })], 48_000, 10));
        Assert.Contains("delay", refusal.Message);
    }
}
