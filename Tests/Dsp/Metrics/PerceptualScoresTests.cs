using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests.Metrics;

public class PerceptualScoresTests
{
    private static readonly StftLayout Layout = new(48_000);

    [Fact]
    public void ATurnedSourceIsOffByItsAngleAndInTime()
    {
        PerceptualScores scores = Score(Burst(0, 0), Burst(40, 0));
        Assert.Equal(40, scores.AngleDegrees, 0.01);
        Assert.InRange(scores.ImagePercent, 20, 60);
        Assert.Equal(0, scores.SmearPercent, 0.01);
    }

    [Fact]
    public void AGainIsOnlyColourAndADelayOnlySmear()
    {
        AudioBuffer louder = Burst(35, 0);
        TensorPrimitives.Multiply(louder.All, 2, louder.All);
        PerceptualScores gain = Score(Burst(35, 0), louder), late = Score(Burst(35, 0), Burst(35, 2400));

        // Three of the nine channels of a level source are empty.
        Assert.Equal(
            (0, 0, 0), (Math.Round(gain.AngleDegrees), Math.Round(gain.ImagePercent), Math.Round(gain.SmearPercent)));
        Assert.Equal(6.02 * Math.Sqrt(6.0 / 9), gain.ColourDb, 0.1);

        // Half of the burst no longer overlaps, and the rest differs by the noise's own flutter.
        Assert.InRange(late.SmearPercent, 50, 62);
    }

    [Fact]
    public void ARateWithoutTrebleHasNoScore() =>
        Assert.Null(PerceptualScores.Of(Burst(0, 0), Burst(0, 0), new(16_000), 8000, 16_000));

    private static PerceptualScores Score(AudioBuffer truth, AudioBuffer estimate) =>
        PerceptualScores.Of(truth, estimate, Layout, 8000, 16_000);

    /// <summary>A tenth of a second of noise.</summary>
    private static AudioBuffer Burst(double azimuth, int delay)
    {
        (var field, double[] gains) = (new AudioBuffer(9, 12_000), Harmonics.Of(Direction.FromDegrees(azimuth, 0)));
        for (int acn = 0; acn < 9; acn++)
        {
            TensorPrimitives.Multiply(Signals.Noise(1, 4800)[0], (float)gains[acn], field[acn][(2000 + delay)..]);
        }

        return field;
    }
}
