using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Audio.Flac;
using static RealtimeEncoder.Tests.Audio.AudioSamples;

namespace RealtimeEncoder.Tests.Audio;

public sealed class FlacReaderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1, "-0")]
    [InlineData(2, "-8")]
    [InlineData(2, "--lax -l 32 -b 1000 -r 3")]
    [InlineData(5, "-5")]
    [InlineData(8, "-b 192 -l 0")]
    public void ReferenceEncoderIsUndoneExactly(int channels, string options)
    {
        // Tones, then silence, loud noise, 16-bit steps and near-equal channels: each takes another kind of subframe.
        var random = new Random(1);
        float[] tones = Interleaved(channels, 9001);
        float[] samples =
        [
            .. tones, .. new float[tones.Length], .. tones.Select(_ => random.Next(-1 << 23, 1 << 23) / 8388608f),
            .. tones.Select(x => MathF.Round(x * 32768) / 32768),
            .. tones.Select((_, i) => tones[i - (i % channels)] + (random.Next(4) / 8388608f)),
        ];
        AssertSame(samples, Open(Flac(channels, samples, options.Split(' '))).ReadAll());
    }

    [Fact]
    public void ThirtyTwoBitStereoIsUndoneExactly()
    {
        File.WriteAllBytes(_folder["in.wav"], Wave(new AudioFormat(48000, 2), Interleaved(2, 9000)));
        Ffmpeg(
            "-i", _folder["in.wav"], "-af", "pan=stereo|c0=1.6*c0|c1=-1.6*c0", "-c:a", "pcm_s32le", _folder["32.wav"]);
        ChildProcess.Run(Needs.Program("flac", "flac"), "-s", _folder["32.wav"]);
        AssertSame(DecodeWithFfmpeg(_folder["32.wav"]), Open(File.ReadAllBytes(_folder["32.flac"])).ReadAll());
    }

    [Fact]
    public void SpeechDecodesAsInFfmpeg()
    {
        string path = Directory.GetFiles(Needs.Data("speech/train"), "*.flac").Min(StringComparer.Ordinal);
        using AudioReader reader = AudioReader.Open(path);
        AssertSame(DecodeWithFfmpeg(path), reader.ReadAll());
    }

    [Fact]
    public void SeekingLandsOnTheSample()
    {
        float[] samples = Interleaved(2, 200_000), block = new float[2 * 300];
        AudioReader reader = Open(Flac(2, samples, "-b", "576"));
        var random = new Random(2);
        foreach (int frame in Enumerable.Range(0, 100).Select(_ => random.Next(199_700)).Concat([199_700, 0, 576, 575]))
        {
            reader.Position = frame;
            reader.Read(block);
            AssertSame(samples[(2 * frame)..(2 * (frame + 300))], block);
        }
    }

    [Fact]
    public void FileCutShortKeepsItsWholeFrames()
    {
        float[] samples = Interleaved(1, 10_240);
        AudioReader reader = Open(Flac(1, samples, "-b", "1024")[..^100]);
        AssertSame(samples[..9216], reader.ReadAll());
        Assert.Contains("cut short", Assert.Single(reader.Warnings));
    }

    [Fact]
    public void UnknownLengthIsFoundBehindAnId3Tag()
    {
        float[] samples = Interleaved(1, 10_000);
        byte[] file = Flac(1, samples);
        file.AsSpan(22, 4).Clear();
        AssertSame(samples, Open([.. "ID3"u8, 3, 0, 0, 0, 0, 1, 2, .. new byte[130], .. file]).ReadAll());
    }

    [Fact]
    public void LengthThatIsUnderstatedLosesNothing()
    {
        float[] samples = Interleaved(1, 10_000);
        byte[] file = Flac(1, samples);
        file[24] = 0x10;
        AssertSame(samples, Open(file).ReadAll());
    }

    [Fact]
    public void OldFramesOfVaryingLengthAreNumberedBySample()
    {
        // Blocks of 16 to 40 samples, 48 kHz, mono, 16 bits. Each frame is one constant, and has no blocking bit.
        byte[] header = [.. "fLaC"u8, 0x80, 0, 0, 34, 0, 16, 0, 40, .. new byte[6], 0x0B, 0xB8, 0, 0xF0, 0, 0, 0, 72];
        byte[] file =
            [.. header, .. new byte[16], .. Frame(0, 16, 0x10), .. Frame(16, 40, 0x20), .. Frame(56, 16, 0x40)];

        float[] expected =
            [.. Enumerable.Repeat(0.125f, 16), .. Enumerable.Repeat(0.25f, 40), .. Enumerable.Repeat(0.5f, 16)];
        AssertSame(expected, Open(file).ReadAll());

        static byte[] Frame(byte first, byte length, byte value)
        {
            byte[] start = [0xFF, 0xF8, 0x6A, 0x08, first, (byte)(length - 1)];
            byte[] body = [.. start, (byte)FlacCrc.OfHeader(start), 0, value, 0];
            return [.. body, (byte)(FlacCrc.OfFrame(body) >> 8), (byte)FlacCrc.OfFrame(body)];
        }
    }

    [Fact]
    public void FlippedBitIsReportedInsteadOfPlayed()
    {
        byte[] file = Flac(1, Interleaved(1, 100_000));
        file[file.Length / 2] ^= 4;
        Assert.Contains("checksum at 1.0 s", Assert.Throws<InvalidInputException>(() => Open(file).ReadAll()).Message);
    }

    [Theory]
    [InlineData("--keep-foreign-metadata")]
    [InlineData("-T scene=Yard -T TAKE=7 -T time_reference=5000000000")]
    public void SlateIsReadFromCommentsOrKeptChunks(string options)
    {
        AudioMetadata slate = Open(Flac(1, Interleaved(1, 100), options.Split(' '))).Metadata;
        Assert.Equal(("Yard", "7", 5_000_000_000), (slate.Scene, slate.Take, slate.TimeReferenceSamples));
    }

    [Fact]
    public Task DamagedFilesAreReadOrRefused() => Mutations.Survive(
        Flac(2, Interleaved(2, 700), "-8", "-b", "192", "-T", "SCENE=A"),
        bytes =>
        {
            AudioReader reader = Open(bytes);
            reader.Read(new float[8000]);
            reader.Position = reader.Frames / 2;
            reader.Read(new float[80]);
        });

    [Fact]
    public void AnyBitsAreASubframeOrAreRejected()
    {
        var (random, bytes, samples, decoded) = (new Random(3), new byte[600], new long[64], 0);
        for (int round = 0; round < 20_000; round++)
        {
            random.NextBytes(bytes);
            var bits = new FlacBitReader(bytes.AsSpan(random.Next(bytes.Length)));
            decoded += FlacSubframe.TryDecode(ref bits, random.Next(4, 34), samples.AsSpan(random.Next(64))) ? 1 : 0;
        }

        Assert.InRange(decoded, 100, 19_000);
    }

    private byte[] Flac(int channels, float[] samples, params string[] options)
    {
        var slate = new AudioMetadata { Scene = "Yard", Take = "7", TimeReferenceSamples = 5_000_000_000 };
        File.WriteAllBytes(
            _folder["x.wav"], Wave(new AudioFormat(48000, channels, SampleFormat.Pcm24), samples, slate));
        ChildProcess.Run(
            Needs.Program("flac", "flac"), ["-s", "--no-padding", "--channel-map=none", .. options, _folder["x.wav"]]);
        return File.ReadAllBytes(_folder["x.flac"]);
    }
}
