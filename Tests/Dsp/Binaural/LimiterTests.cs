using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;

namespace RealtimeEncoder.Tests.Binaural;

public sealed class LimiterTests
{
    private readonly Limiter _limiter = new(48000);

    [Fact]
    public void QuietSoundIsOnlyDelayed()
    {
        AudioBuffer ears = Signal(2000, frame => 0.8f * MathF.Sin(frame * 0.3f));
        float[] before = ears[0].ToArray();
        _limiter.Process(ears, 2000);
        Assert.Equal(before[..^_limiter.LatencySamples], ears[0][_limiter.LatencySamples..].ToArray());
    }

    [Fact]
    public void BurstIsTurnedDownSmoothlyInBothEarsAndThenReleased()
    {
        // The right ear is steady, so it shows the gain.
        AudioBuffer ears = Signal(48000, frame => frame is > 1000 and < 3000 ? 30 * MathF.Sin(frame * 0.3f) : 0);
        float[] before = ears[0].ToArray();
        ears[1].Fill(0.5f);
        _limiter.Process(ears, ears.Length);

        for (int frame = 100; frame < ears.Length; frame++)
        {
            float gain = ears[1][frame] / 0.5f;
            Assert.InRange(Math.Abs(before[frame - _limiter.LatencySamples] * gain), 0, Limiter.Ceiling + 1e-4);
            Assert.InRange(Math.Abs(ears[1][frame] - ears[1][frame - 1]), 0, 0.5 / _limiter.LatencySamples);
        }

        Assert.InRange(TensorPrimitives.Max<float>(ears[0]), 0.85, Limiter.Ceiling);
        Assert.Equal(0.5, ears[1][^1], 0.001);
    }

    [Fact]
    public void SamplesThatAreNotNumbersBecomeSilence()
    {
        AudioBuffer ears =
            Signal(200, frame => frame switch { 3 => float.NaN, 4 => float.PositiveInfinity, _ => 0.1f });
        _limiter.Process(ears, 200);
        Assert.Equal([0.1f, 0, 0, 0.1f], ears[0].Slice(_limiter.LatencySamples + 2, 4).ToArray());
    }

    private static AudioBuffer Signal(int length, Func<int, float> left)
    {
        var ears = new AudioBuffer(2, length);
        Enumerable.Range(0, length).Select(left).ToArray().CopyTo(ears[0]);
        return ears;
    }
}
