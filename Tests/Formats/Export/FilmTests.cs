using System.Text;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Export;
using RealtimeEncoder.Formats.Video;
using static RealtimeEncoder.Tests.Audio.AudioSamples;

namespace RealtimeEncoder.Tests.Export;

/// <summary>The take lasts 2 s from 10:00:00:00, and a camera's picture 0.6 s.</summary>
public sealed class FilmTests : ExportFixture
{
    private const int PictureFrames = 28_800;

    private readonly AudioBuffer _field = new(16, 2 * Rate);

    public FilmTests()
    {
        // A rising tone of its own in each channel, so that a swap or a shift shows.
        for (int acn = 0; acn < _field.Channels; acn++)
        {
            for (int n = 0; n < _field.Length; n++)
            {
                _field[acn][n] = (float)((acn == 0 ? 0.2 : 0.1) * Math.Sin((acn + 2) * (1 + (n / 3e5)) * n / 50.0));
            }
        }

        Input(_field, new() { TimeReferenceSamples = 36_000L * Rate, TimecodeRate = "25/1" });
    }

    [Theory]
    [InlineData("film.mov", AmbisonicOrder.First, "pcm_s24le", 100)]
    [InlineData("film.mov", AmbisonicOrder.Second, "pcm_s24le", 100)]
    [InlineData("film.mov", AmbisonicOrder.Third, "pcm_s24le", 100)]
    [InlineData("film.mp4", AmbisonicOrder.First, "aac", 25)]
    [InlineData("film.mp4", AmbisonicOrder.Third, "opus", 25)]
    public void TheSoundLiesUnderTheUntouchedPictureByTimecode(string name, AmbisonicOrder order, string codec, int db)
    {
        string camera = Camera("-camera.mp4", "-timecode", "10:00:01:05");

        string film = Export(name, new() { VideoPath = camera, Order = order });

        // The AAC decoder would put its own name for four channels in the place of the container's.
        string described = Probe(film);
        Assert.Contains($"channel_layout=ambisonic {(int)order}\n", codec != "aac" ? described : ChildProcess.Run(
            Needs.Program("ffprobe", "ffmpeg"), "-nofind_stream_info", "-show_streams", film));
        Assert.All([$"codec_name={codec}\n", "TAG:timecode=10:00:01:05"], line => Assert.Contains(line, described));
        Assert.Equal(2, described.Split("codec_type=audio").Length);
        Assert.Equal(
            ["duration=0.600000"],
            described.Split('\n').Where(line => line.StartsWith("duration=", StringComparison.Ordinal)).Distinct());
        Assert.Equal(PictureHash(camera), PictureHash(film));
        Assert.InRange(Agreement(film, order.Channels(), firstFrame: 57_600), db, double.MaxValue);
        Assert.Contains("is not marked as 360°", Assert.Single(Result.Warnings));
        Assert.Equal(3, Directory.GetFiles(Folder.Path).Length);
    }

    /// <summary>A label names a frame, and at these rates its time differs from the clock's.</summary>
    [Theory]
    [InlineData("30000/1001", "10:00:01;00", "DF", 1_078_920, 30)]
    [InlineData("24000/1001", "10:00:01:00", "NDF", 864_000, 24)]
    public void FractionalRatesLineUpByTheirFrames(string rate, string label, string flag, long framesTo10, int nominal)
    {
        long start = framesTo10 * 1001 * Rate / (1000 * nominal);
        Input(_field, new() { TimeReferenceSamples = start, TimecodeRate = rate, TimecodeFlag = flag });

        Export("film.mov", new() { VideoPath = Camera("camera.mov", "-r", rate, "-timecode", label) });

        Assert.InRange(Agreement(Folder["film.mov"], 16, firstFrame: 48_048), 100, double.MaxValue);
    }

    [Fact]
    public void APictureWhoseOwnSoundBeginsEarlierStillBeginsWithTheTake()
    {
        string camera = Camera("camera.mkv", "-vf", "setpts=PTS+0.2/TB", "-fps_mode", "passthrough");

        string described = Probe(Export("film.mov", new() { VideoPath = camera, VideoOffsetSeconds = 0.5 }));

        Assert.Equal(4, described.Split("start_time=0.000000").Length);
        Assert.Equal(4, described.Split("duration=0.600000").Length);
        Assert.InRange(Agreement(Folder["film.mov"], 16, firstFrame: 24_000), 100, double.MaxValue);
    }

    [Fact]
    public void APictureThatBeginsBeforeTheTakeIsSilentUntilThenWithAWarning()
    {
        float[] sound = DecodeWithFfmpeg(
            Export("film.mov", new() { VideoPath = Camera("camera.mov", "-timecode", "09:59:59:20") }));

        Assert.Equal(16 * PictureFrames, sound.Length);
        Assert.Equal(-1, sound.AsSpan(0, 16 * 9600).IndexOfAnyExcept(0f));
        Assert.Equal(_field[3][1000], sound[(16 * 10_600) + 3], 1e-6);
        Assert.Contains(Result.Warnings, warning => warning.Contains("its first 0.2 s are silent"));
    }

    [Theory]
    [InlineData("film.mov")]
    [InlineData("film.mp4")]
    public void HeadLockedStereoFollowsTheFirstOrderAndIsFlagged(string name)
    {
        AudioBuffer narration = Listening.PlaneWave(20, 0, 26_460, n => 0.2 * double.SinPi(n / 44.1)).Copy(..2, ..);
        ExportOptions options = new()
        {
            VideoPath = Camera("camera.mp4"),
            VideoOffsetSeconds = 0,
            Order = AmbisonicOrder.First,
            HeadLockedPath = AudioFiles.Write(Folder["narration.wav"], narration, 44_100),
        };

        float[] sound = DecodeWithFfmpeg(Export(name, options));

        // The RFC's example: version 0, the flag, order 1, ACN, SN3D, six channels, and the map 0 to 5.
        Assert.Contains(
            "0000002C" + "53413344" + "0080" + "00000001" + "0000" + "00000006"
                + string.Concat(Enumerable.Range(0, 6).Select(channel => $"0000000{channel}")),
            Convert.ToHexString(File.ReadAllBytes(Folder[name])));
        Assert.Equal(_field[3][12_012], sound[(6 * 12_012) + 3], 0.005);
        Assert.Equal(0.2 * double.SinPi(0.25), sound[(6 * 12_012) + 4], 0.005);
        Assert.Equal(0.2 * double.SinPi(0.25) * double.SinPi(1 / 9.0), sound[(6 * 12_012) + 5], 0.005);
    }

    [Theory]
    [InlineData("film.mov", 1)]
    [InlineData("film.mov", 2)]
    [InlineData("film.mp4", 2)]
    public void ThePictureKeepsItsSphericalMetadata(string name, int version)
    {
        string camera = Camera("camera.mp4");
        byte[] box = MakeSpherical(camera, version);

        string film = Export(name, new() { VideoPath = camera, VideoOffsetSeconds = 0 });

        Assert.Contains("projection=equirectangular", Probe(camera));
        Assert.Contains("projection=equirectangular", Probe(film));
        Assert.Equal(1, File.ReadAllBytes(film).AsSpan().Count(box));
        Assert.Empty(Result.Warnings);
    }

    [Theory]
    [InlineData("film.mov", null, null, "has no timecode; give as the video offset")]
    [InlineData("film.mov", "10:00:02:00", null, "from 10:00:02:00 to 10:00:02:15, lies outside")]
    [InlineData("film.mov", "10:00:00:00", -0.6, "from -0.6 s to 0 s, outside the 2 s")]
    [InlineData("film.wav", null, 0.0, "cannot hold a picture")]
    [InlineData("camera.mov", null, 0.0, "also an input")]
    public void APictureThatCannotBePlacedIsRefusedBeforeAnythingIsWritten(
        string name, string? timecode, double? offset, string cause)
    {
        string camera = Camera("camera.mov", timecode is null ? [] : ["-timecode", timecode]);

        Assert.Contains(cause, Assert.Throws<InvalidInputException>(
            () => Export(name, new() { VideoPath = camera, VideoOffsetSeconds = offset })).Message);
        Assert.Equal(2, Directory.GetFiles(Folder.Path).Length);
    }

    [Fact]
    public void APictureThatTheContainerCannotHoldLeavesNothingBehind()
    {
        string camera = Camera("camera.mov", "-c:v", "prores", "-pix_fmt", "yuv422p10le");

        Assert.Contains("try .mov", Assert.Throws<InvalidInputException>(
            () => Export("film.mp4", new() { VideoPath = camera, VideoOffsetSeconds = 0 })).Message);
        Assert.Equal(2, Directory.GetFiles(Folder.Path).Length);
    }

    private static string PictureHash(string path) => ChildProcess.Run(
        Needs.Program("ffmpeg", "ffmpeg"), "-v", "error", "-i", path, "-map", "0:v", "-c", "copy", "-f", "md5", "-");

    /// <summary>Adds the metadata of either Spherical Video RFC to a file whose index is at its end.</summary>
    private static byte[] MakeSpherical(string path, int version)
    {
        static byte[] Box(string type, params byte[] body) => new Mp4Box(type, body).ToBytes();

        using FileStream file = File.Open(path, FileMode.Open);
        (Mp4Box movie, file.Position, _) = Mp4Box.ReadMovie(file).Value;
        string xml = "<GSpherical:Spherical>true</GSpherical:Spherical><GSpherical:Stitched>true</GSpherical:Stitched>"
            + "<GSpherical:StitchingSoftware>a</GSpherical:StitchingSoftware>"
            + "<GSpherical:ProjectionType>equirectangular</GSpherical:ProjectionType>";
        Mp4Box added = version == 1
            ? new("uuid",
                [.. Convert.FromHexString("ffcc8263f8554a938814587a02521fdd"), .. Encoding.UTF8.GetBytes(xml)])
            : new("sv3d",
            [
                .. Box("svhd", [0, 0, 0, 0, .. "Camera\0"u8]),
                .. Box("proj", [.. Box("prhd", new byte[16]), .. Box("equi", new byte[20])]),
            ]);
        Mp4Box track = movie.Find("trak");
        (version == 1 ? track.Open() : track.Find("mdia", "minf", "stbl", "stsd").Open(8)[0].Open(78)).Add(added);
        file.Write(movie.ToBytes());
        return added.ToBytes();
    }

    /// <summary>The SI-SDR in dB between a film's sound and the take from some frame on.</summary>
    private double Agreement(string film, int channels, int firstFrame)
    {
        const int Frames = 27_000;
        float[] expected =
            [.. Enumerable.Range(0, Frames * channels)
                .Select(at => _field[at % channels][firstFrame + (at / channels)])];
        return SiSdr.Db(expected, DecodeWithFfmpeg(film).AsSpan(0, expected.Length));
    }

    private string Camera(string name, params string[] options)
    {
        Ffmpeg(
        [
            "-f", "lavfi", "-i", "testsrc=d=0.6:s=64x32:r=25", "-f", "lavfi", "-i", "sine=d=0.7",
            "-c:v", "mpeg4", "-bf", "2", "-c:a", "aac", .. options, Folder[name],
        ]);
        return Folder[name];
    }
}
