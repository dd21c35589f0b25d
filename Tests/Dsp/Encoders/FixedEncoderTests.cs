using System.Numerics;
using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests.Encoders;

public class FixedEncoderTests
{
    private static readonly StftLayout Layout = new(16000);

    [Theory]
    [InlineData(16000)]
    [InlineData(44100)]
    [InlineData(48000)]
    [InlineData(88200)]
    [InlineData(96000)]
    public void PlaneWaveHasTheRightSignAndGainInAllNineChannels(int rate)
    {
        var source = Direction.FromDegrees(-125, 28);
        float[] tone =
            [.. Enumerable.Range(0, rate / 4).Select(index => (float)double.SinPi(2 * 1200.0 * index / rate))];
        SceneRecording scene = new Scene(Shoebox.Anechoic, default, [new(tone, source.At(10))])
            .Record(SampleRigs.DenseSphere, rate);
        var layout = new StftLayout(rate);
        AudioBuffer encoded = new LinearEncoder(SampleRigs.DenseSphere, layout, true).Encode(layout, scene.Microphones);

        Span<float> pressure = scene.Ambisonics[0];
        double[] expected = Harmonics.Of(source);
        for (int acn = 0; acn < 9; acn++)
        {
            double gain = TensorPrimitives.Dot(encoded[acn], pressure) / TensorPrimitives.SumOfSquares(pressure);
            Assert.Equal(expected[acn], gain, 0.03);
        }
    }

    [Theory]
    [InlineData("Irregular")]
    [InlineData("Sphere")]
    public void GashpLeavesWhiteNoiseAtItsVariance(string name)
    {
        AudioBuffer projected = new Gashp(SampleRigs.Named(name), Layout).Encode(Layout, Signals.Noise(5, 48000));
        for (int acn = 0; acn < 9; acn++)
        {
            Assert.Equal(-20, Signals.LevelDb(projected[acn]), 0.2);
        }
    }

    [Theory]
    [InlineData("Ring", new[] { 2, 5, 7 })]
    [InlineData("Tetrahedron", new[] { 6, 8 })]
    public void GashpIsSilentInModesThatSymmetryHides(string name, int[] hidden)
    {
        var norms = Gashp.Projection(new Steering(SampleRigs.Named(name), 1000)).RowNorms(2);
        Assert.All(Enumerable.Range(0, 9), acn => Assert.Equal(hidden.Contains(acn) ? 0 : 1, norms[acn], 1e-9));
    }

    [Theory]
    [InlineData("Ring")]
    [InlineData("Irregular")]
    [InlineData("Sphere")]
    public void EqualisedPressureIsFlatInADiffuseField(string name)
    {
        Rig rig = SampleRigs.Named(name);
        var layout = new StftLayout(48000);
        var matrices = new LinearDesign(rig, layout).Matrices(diffuseEq: true);
        Direction[] grid = SphereGrid.Fibonacci(1000);
        for (int bin = 3; layout.FrequencyHz(bin) <= 16000; bin += 4)
        {
            var pressures = matrices[bin].Row(0) * new Steering(rig, layout.FrequencyHz(bin)).PlaneWaves(grid);
            Assert.InRange(10 * Math.Log10(pressures.Average(p => Math.Pow(Complex.Abs(p), 2))), -1, 1);
        }
    }

    [Theory]
    [InlineData("Tetrahedron")]
    [InlineData("Sphere")]
    [InlineData("A-format")]
    [InlineData("Measured Sphere")]
    public void NoChannelHasANotchAndAllReachTheirLevelInTheTreble(string name)
    {
        var design = new LinearDesign(SampleRigs.Named(name), new StftLayout(48000));
        var matrices = design.Matrices(diffuseEq: true);
        for (int acn = 0; acn < 9; acn++)
        {
            double[] levels = [.. design.Filters.Select((filter, bin) =>
                10 * Math.Log10((filter.DiffusePower(matrices[bin].Row(acn)) / Harmonics.DiffusePower(acn)) + 1e-3))];
            Assert.All(Enumerable.Range(1, 640), bin => Assert.InRange(levels[bin] - levels[..bin].Max(), -1, 40));
            Assert.All(levels[480..640], level => Assert.InRange(level, -1.5, 1.5));
            Assert.InRange(matrices.Max(matrix => matrix.Row(acn).L2Norm()), 0, 32);
        }
    }

    [Fact]
    public void NoFilterAmplifiesNoisePastTheRigsLimit() =>
        Assert.All(new LinearDesign(SampleRigs.Tetrahedron, Layout).Matrices(diffuseEq: true),
            matrix =>
                Assert.InRange(20 * Math.Log10(matrix.RowNorms(2).Maximum()), -40, SampleRigs.Tetrahedron.MaxGainDb));
}
