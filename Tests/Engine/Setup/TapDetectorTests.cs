using RealtimeEncoder.Engine.Setup;

namespace RealtimeEncoder.Tests.Setup;

public sealed class TapDetectorTests
{
    private static readonly float[] Quiet = [0.001f, 0.001f, 0.001f];

    [Fact]
    public void TapIsFoundOnceThoughItRings() =>
        Assert.Equal([1], Taps(Quiet, [0.05f, 0.5f, 0.04f], [0.01f, 0.9f, 0.01f], [0.01f, 0.01f, 0.3f], Quiet, Quiet));

    [Fact]
    public void SpeechIntoABoomIsNoTap()
    {
        string[] talkers = Directory.GetFiles(Needs.Data("speech/test"));
        Assert.NotEmpty(talkers);
        foreach (string path in talkers)
        {
            float[] speech = [.. AudioFiles.Read(path)[0]];
            Assert.Empty(Taps([.. speech.Chunk(800).Select(window => window.Max(Math.Abs))
                .Select(peak => new[] { 0.1f * peak, 0.1f * peak, peak })]));
        }
    }

    [Fact]
    public void ClapInTheRoomIsNoTap() => Assert.Empty(Taps(Quiet, [0.5f, 0.4f, 0.45f], Quiet, Quiet, Quiet, Quiet));

    [Fact]
    public void InputThatIsAlwaysLoudIsNoTap() => Assert.Empty(Taps([.. Enumerable.Repeat<float[]>([0.2f, 0, 0], 20)]));

    private static int[] Taps(params float[][] windows)
    {
        var detector = new TapDetector(3);
        return [.. windows.Select(peaks => detector.Next(peaks)).OfType<int>()];
    }
}
