using System.Text;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using static RealtimeEncoder.Tests.Audio.AudioSamples;

namespace RealtimeEncoder.Tests.Audio;

public sealed class WaveReaderTests : IDisposable
{
    private static readonly AudioFormat Format = new(48000, 5, SampleFormat.Pcm24);
    private static readonly float[] Samples = Interleaved(5, 4999);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void RecorderFilesDecodeAsInFfmpeg()
    {
        string[] paths = [.. Directory.GetFiles(Needs.Data("wav")).Where(AudioReader.HasAudioExtension)];
        Assert.NotEmpty(paths);
        Assert.All(paths, path =>
        {
            using AudioReader reader = AudioReader.Open(path);
            AssertSame(DecodeWithFfmpeg(path), reader.ReadAll());
            Assert.Empty(reader.Warnings);
        });
    }

    [Fact]
    public void SoundDevicesSlateIsRead()
    {
        using AudioReader reader = AudioReader.Open(Needs.Data("wav/sounddevices_A101_3.WAV"));
        AudioMetadata slate = reader.Metadata;
        Assert.Equal(("BMH", "A101", "3", "24000/1001"), (slate.Project, slate.Scene, slate.Take, slate.TimecodeRate));
        Assert.Equal(2191661476, slate.TimeReferenceSamples);
        Assert.Equal(new DateTime(2018, 12, 31, 12, 40, 6), slate.Origination);
        Assert.Equal(["MKH516 A", "Boom"], slate.TrackNames);
    }

    [Theory]
    [InlineData("pcm_u8", "16000", "never")]
    [InlineData("pcm_s16le", "22050", "never")]
    [InlineData("pcm_s24le", "192000", "always")]
    [InlineData("pcm_s32le", "44100", "never")]
    [InlineData("pcm_f32le", "96000", "always")]
    [InlineData("pcm_f64le", "48000", "never")]
    public void EverySampleFormatDecodesAsInFfmpeg(string codec, string rate, string rf64)
    {
        string path = _folder["Küche 録音 [1] 'a' & b.wav"];
        File.WriteAllBytes(_folder["in.wav"], Wave(Format, Samples));
        Ffmpeg("-i", _folder["in.wav"], "-ar", rate, "-c:a", codec, "-rf64", rf64, "-write_bext", "1", path);
        using AudioReader reader = AudioReader.Open(path);
        Assert.Equal((rate, 5), ($"{reader.SampleRate}", reader.Channels));
        AssertSame(DecodeWithFfmpeg(path), reader.ReadAll());
    }

    [Fact]
    public void Bw64IsReadLikeRf64()
    {
        byte[] file = Wave(Format, Samples, rf64From: 0);
        "BW64"u8.CopyTo(file);
        AssertSame(Samples, Open(file).ReadAll());
    }

    [Theory]
    [InlineData(new byte[] { 0 })]
    [InlineData(new byte[] { (byte)'x' })]
    [InlineData(new byte[0])]
    public void OddChunkIsSkippedWithAnyPadByteOrNone(byte[] pad)
    {
        byte[] file = Wave(Format, Samples);
        AssertSame(Samples, Open([.. file[..12], .. "odd "u8, 3, 0, 0, 0, 1, 2, 3, .. pad, .. file[12..]]).ReadAll());
    }

    [Theory]
    [InlineData(0u)]
    [InlineData(1500u)]
    [InlineData(0x7FFFFFFFu)]
    [InlineData(uint.MaxValue)]
    public void HeaderLeftByACrashLosesNoWholeFrame(uint statedBytes)
    {
        byte[] file = Wave(Format, Samples)[..^5];
        int data = file.AsSpan().IndexOf("data"u8);
        BitConverter.GetBytes(statedBytes).CopyTo(file, data + 4);
        BitConverter.GetBytes(statedBytes).CopyTo(file, 4);
        AudioReader reader = Open(file);
        AssertSame(Samples[..^5], reader.ReadAll());
        Assert.Contains("not closed", Assert.Single(reader.Warnings));
    }

    [Theory]
    [InlineData("TAG", 128)]
    [InlineData("ID3\u0003", 900)]
    [InlineData("", 511)]
    public void TagsAndPaddingAfterTheAudioAreNotPlayed(string tag, int bytes)
    {
        AudioReader reader = Open([.. Wave(Format, Samples), .. tag.PadRight(bytes, '\0').Select(c => (byte)c)]);
        AssertSame(Samples, reader.ReadAll());
        Assert.Empty(reader.Warnings);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void StrayBytesAfterAClosedFileAreLeftOut(int kind)
    {
        var format = new AudioFormat(48000, 5, kind == 1 ? SampleFormat.Pcm24 : SampleFormat.Float32);
        float[] quiet = [.. Samples.Select(sample => MathF.Round(sample * 1024) / 8192)];
        byte[] stray = new byte[4000];
        new Random(kind).NextBytes(stray);

        AudioReader reader = Open([.. Wave(format, quiet), .. stray]);

        AssertSame(quiet, reader.ReadAll());
        Assert.Contains("4000 bytes", Assert.Single(reader.Warnings));
    }

    [Theory]
    [InlineData(0.1f)]
    [InlineData(1.6f)]
    public void HeaderThatIsAMomentBehindLosesNothingHoweverLoudTheSound(float gain)
    {
        float[] samples = [.. Samples.Select(sample => MathF.Round(gain * sample * 8192) / 8192)];
        byte[] early = Wave(Format, samples[..(5 * 4000)]);

        AssertSame(samples, Open([.. early, .. Wave(Format, samples)[early.Length..^1]]).ReadAll());
    }

    [Theory]
    [InlineData(0, uint.MaxValue)]
    [InlineData(0, 0xFFFFFF)]
    [InlineData(8, uint.MaxValue)]
    public void TwentyFourBitsInFourBytesAreFoundAtEitherEnd(int shift, uint kept)
    {
        byte[] data = [.. Samples.SelectMany(s => BitConverter.GetBytes((uint)((int)(s * (1 << 23)) << shift) & kept))];
        byte[] file =
        [
            .. "RIFF"u8, .. BitConverter.GetBytes(36 + data.Length), .. "WAVEfmt "u8, 16, 0, 0, 0, 1, 0, 5, 0,
            .. BitConverter.GetBytes(48000), .. BitConverter.GetBytes(48000 * 20), 20, 0, 24, 0,
            .. "data"u8, .. BitConverter.GetBytes(data.Length), .. data,
        ];

        AssertSame(Samples, Open(file).ReadAll());
    }

    [Theory]
    [InlineData("<NOTE>wind & rain</NOTE></BWFXML>", "wind & rain")]
    [InlineData("<NOTE>1 < 2 &amp; <loud></NOTE></BWFXML>", "1 < 2 & <loud>")]
    [InlineData("<V:EXTRA>1</V:EXTRA><NOTE>dry</NOTE></BWFXML>", "dry")]
    [InlineData("<NOTE>dry</NOTE><TRACK_LI", "dry")]
    public void SlightlyInvalidIxmlLosesNothing(string ending, string note)
    {
        byte[] file = Wave(Format, Samples);
        byte[] xml = Encoding.UTF8.GetBytes(
            $"<BWFXML><SCENE>Pond</SCENE><SPEED><TIMECODE_RATE>25/1</TIMECODE_RATE></SPEED>{ending}".PadRight(200));

        AudioMetadata slate = Open([.. file[..12], .. "iXML"u8, 200, 0, 0, 0, .. xml, .. file[12..]]).Metadata;

        Assert.Equal(("Pond", "25/1", note), (slate.Scene, slate.TimecodeRate, slate.Note));
    }

    [Fact]
    public void IxmlThatIsBeyondRepairFallsBackOnTheBextSlate()
    {
        byte[] file = Wave(Format, Samples, new AudioMetadata { Scene = "12B", Take = "4", Project = "Lost" });
        file.AsSpan(file.AsSpan().IndexOf("<?xml"u8), 300).Fill((byte)'?');
        AudioMetadata slate = Open(file).Metadata;
        Assert.Equal(("12B", "4", null), (slate.Scene, slate.Take, slate.Project));
    }

    [Theory]
    [InlineData(0, new byte[] { 1, 2, 3 }, "not a WAV or FLAC file")]
    [InlineData(58, new byte[] { 0, 4 }, "1024 channels")]
    [InlineData(60, new byte[] { 0, 0, 0, 0 }, "at 0 Hz")]
    [InlineData(80, new byte[] { 0x55, 0 }, "compressed")]
    public void UnusableFileIsRefusedWithItsCause(int offset, byte[] patch, string cause)
    {
        byte[] file = Wave(Format, Samples);
        patch.CopyTo(file, offset);
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Open(file)).Message);
    }

    [Fact]
    public void SeekingAndPlanarReadsGiveTheSameSamples()
    {
        AudioReader reader = Open(Wave(Format, Samples));
        var buffer = new AudioBuffer(5, 5000);
        reader.Position = 100;
        Assert.Equal(4899, reader.Read(buffer, 5000));
        Assert.Equal(Samples[(5 * 4998) + 3], buffer[3][4898]);
        reader.Position = 7;
        Assert.Equal(Samples[(5 * 8) + 2], reader.ReadToEnd()[2][1]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(long.MaxValue)]
    public Task DamagedFilesAreReadOrRefused(long rf64From) => Mutations.Survive(
        Wave(Format, Samples[..250], new AudioMetadata { Scene = "A", Markers = [new(3, "here")] }, rf64From),
        bytes => Open(bytes).ReadAll());
}
