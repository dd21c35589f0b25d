using System.Runtime.InteropServices;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Tests.Audio;

/// <summary>Test signals, and ways to read them back.</summary>
internal static class AudioSamples
{
    /// <summary>A different tone in each channel, over a little noise; every value is exact in 24 bits.</summary>
    public static float[] Interleaved(int channels, int frames)
    {
        var random = new Random(channels);
        return
        [
            .. Enumerable.Range(0, channels * frames)
                .Select(i => 0.6 * Math.Sin(0.01 * (1 + (i % channels)) * (i / channels)))
                .Select(tone => (float)Math.Round((tone + (0.001 * random.NextDouble())) * (1 << 23)) / (1 << 23)),
        ];
    }

    public static byte[] Wave(
        AudioFormat format, float[] samples, AudioMetadata metadata = null, long rf64From = long.MaxValue)
    {
        using var stream = new MemoryStream();
        var writer = new WaveWriter(stream, format, metadata, rf64From);
        writer.Write(samples);
        writer.Finish();
        return stream.ToArray();
    }

    public static AudioReader Open(byte[] file) => AudioReader.Open(new MemoryStream(file), "test.wav");

    public static float[] ReadAll(this AudioReader reader)
    {
        var samples = new float[(reader.Frames - reader.Position) * reader.Channels];
        Assert.Equal(samples.Length / reader.Channels, reader.Read(samples));
        return samples;
    }

    public static void Ffmpeg(params string[] arguments) =>
        ChildProcess.Run(Needs.Program("ffmpeg", "ffmpeg"), ["-v", "error", "-y", .. arguments]);

    public static float[] DecodeWithFfmpeg(string path)
    {
        using var folder = new TempFolder();
        Ffmpeg("-i", path, "-f", "f32le", folder["raw"]);
        return MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(folder["raw"])).ToArray();
    }

    public static void AssertSame(float[] expected, float[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.Equal(expected.Length, expected.AsSpan().CommonPrefixLength(actual));
    }
}
