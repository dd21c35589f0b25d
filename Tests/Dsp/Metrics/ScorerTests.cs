using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests.Metrics;

public class ScorerTests
{
    private static readonly StftLayout Layout = new(16000);
    private static readonly LinearDesign Design = new(SampleRigs.Irregular, Layout);
    private static readonly AudioBuffer Truth = Signals.Noise(9, 48000);

    private static readonly Scorer OfNoise =
        new(new(Signals.Noise(5, 48000), Truth), SampleRigs.Irregular, Design, Layout, AmbisonicOrder.Second);

    [Fact]
    public void HalfTheAmplitudeIsSixDecibelsOfMagnitudeErrorAndNothingElse()
    {
        AudioBuffer half = Truth.Copy(.., ..);
        TensorPrimitives.Multiply(half.All, 0.5f, half.All);
        Scores scores = OfNoise.Score(half);

        Assert.Equal(6.02, scores.MagnitudeErrorDb, 0.01);
        Assert.Equal(-6.02, scores.TopLevelDb, 0.01);
        Assert.Equal(1, scores.Coherence, 1e-6);
        Assert.Equal(0, scores.IldErrorDb, 0.2);
        Assert.InRange(scores.SiSdrDb, 100, 500);
    }

    [Fact]
    public void EquallyLoudNoiseGivesZeroDecibelsAndHalfTheCoherence()
    {
        AudioBuffer noisy = Signals.Noise(9, 48000, seed: 2);
        TensorPrimitives.Add(noisy.All, Truth.All, noisy.All);
        Scores scores = OfNoise.Score(noisy);

        Assert.Equal(0, scores.SiSdrDb, 0.1);
        Assert.Equal(0.5, scores.Coherence, 0.02);
    }

    [Fact]
    public void UnrelatedNoisesDifferInLevelByTheMeanOfALogisticDistribution()
    {
        // The level difference of two Rayleigh magnitudes has a mean size of 20·log10(2).
        Assert.Equal(6.02, OfNoise.Score(Signals.Noise(9, 48000, seed: 2)).MagnitudeErrorDb, 0.05);
    }

    [Fact]
    public void TheCoherenceLimitIsWhereTheCurveHalves()
    {
        double[] hz = [.. Enumerable.Range(2, 238).Select(Layout.FrequencyHz)];
        var scores = new Scores(0, 0, 0, 0, hz, [.. hz.Select(f => 0.8 / (1 + Math.Pow(f / 2000, 4)))], hz);
        Assert.Equal(2000, scores.CoherenceLimitHz, 60.0);
    }

    [Fact]
    public void TheTruthReprojectsToTheMicrophonesAndAPlaneWaveSuitsTheParametricEncoder()
    {
        float[] tones =
            [.. Enumerable.Range(0, 8000).Select(at => (float)(double.SinPi(at / 20.0) + double.SinPi(at / 13.0)))];
        SceneRecording scene = new Scene(Shoebox.Anechoic, default, [new(tones, Direction.FromDegrees(40, 30).At(10))])
            .Record(SampleRigs.Irregular, 16000);
        var scorer = new Scorer(scene, SampleRigs.Irregular, Design, Layout, AmbisonicOrder.Second);
        double SiSdrOf(ISpectralEncoder encoder) => scorer.Score(encoder.Encode(Layout, scene.Microphones)).SiSdrDb;

        Assert.InRange(scorer.Score(scene.Ambisonics).ReprojectionDb, 35, 200);
        Assert.InRange(SiSdrOf(new ParametricEncoder(SampleRigs.Irregular, Design))
            - SiSdrOf(new LinearEncoder(Design, false)), 3, 100);
    }
}
