using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Tests.Live;
using static RealtimeEncoder.Tests.Live.TestSession;
using static RealtimeEncoder.Tests.Signals;

namespace RealtimeEncoder.Tests.Recording;

/// <summary>Takes with a boom on input 7, a lavalier on input 6 and timecode on input 8.</summary>
public sealed class OnSetTests
{
    private static readonly AuxiliaryInputs Tracks = new() { Tracks = [new(7, "Boom"), new(6, "Lav <1>")] };

    [Fact]
    public async Task ExtraTracksAreNamedAndAlignedAndStayOutOfTheAmbisonics()
    {
        using var session = new TestSession(new RecorderSettings { PreRecordSeconds = 0.25 }, auxiliary: Tracks);
        session.Live.Start();
        AudioBuffer fed = Noise(7, Rate);
        fed.All[..(5 * Rate)].Clear();
        session.Device.Feed(fed.Copy(.., ..(Rate / 2)));
        session.Live.StartTake();
        session.Device.Feed(fed.Copy(.., (Rate / 2)..));

        TakeResult take = await session.StopTakeAsync();

        Assert.Equal(fed.Copy(5.., (Rate / 4)..).All, AudioFiles.Read(take.Files.Extra).All);
        Assert.Equal(["Boom", "Lav <1>"], AudioFiles.Metadata(take.Files.Extra).TrackNames);
        Assert.Equal(Tracks.Tracks, TakeJson.Read(take.Files.Json).Auxiliary.Tracks);
        Assert.Equal(-1, AudioFiles.Read(take.Files.Ambix).All.IndexOfAnyExcept(0));
    }

    [Fact]
    public void ExtraTrackIsSoloedAndMeteredWithoutAllocation()
    {
        using var session = new TestSession(auxiliary: Tracks);
        session.Change(s => s with { Monitor = new MonitorSettings { Mode = MonitorMode.Solo, SoloInput = 7 } });
        float lavalierDb = 0;
        using IDisposable meters = session.Live.Meters.Subscribe(reading => lavalierDb = reading.ExtraTracks[1].RmsDb);
        session.Live.Start();
        AudioBuffer fed = Noise(7, Rate), block = Noise(7, 160), outputs = new(11, 160);
        Noise(1, Rate, deviation: 0.01)[0].CopyTo(fed[6]);

        Assert.Equal(-40, LevelDb(session.Device.Feed(fed)[10][4000..]), 0.5);
        Eventually.True(() => Math.Abs(lavalierDb + 40) < 1);
        Assert.Equal(0, Allocations.Of(() => session.Device.Feed(block, outputs)));
    }

    [Theory]
    [InlineData(5, 8)]
    [InlineData(7, 3)]
    public void InputOfTheRigCannotServeAsAnother(int boom, int ltc) => Assert.Contains(
        "in use already",
        Assert.Throws<InvalidInputException>(
            () => new AuxiliaryInputs { Tracks = [new(boom, "Boom")], LtcInput = ltc }.Check([1, 2, 3, 4, 5])).Message);

    [Fact]
    public async Task EveryFileIsStampedThoughTheTakeBeginsBeforeAnyCodeHasBeenRead()
    {
        var slate = new RecorderSettings { Project = "Harbour & sea", Roll = "R012" };
        using var session = new TestSession(slate, auxiliary: Tracks with { LtcInput = 8 });
        session.Live.Start(record: true);
        AudioBuffer fed = Noise(8, Rate);
        LibLtc.Encode("10:00:00;00", 30000 / 1001.0, Rate, 1.1, 0x20261224).AsSpan(100, Rate).CopyTo(fed[7]);
        session.Device.Feed(fed);

        TakeResult take = await session.StopTakeAsync();

        Assert.All(take.Files.Audio(), path =>
        {
            AudioMetadata read = AudioFiles.Metadata(path);
            Assert.Equal((1_078_920 * 1.001 / 30 * Rate) + 100, read.TimeReferenceSamples!.Value, Rate / 4000.0);
            Assert.Equal(("30000/1001", "DF", "20261224"), (read.TimecodeRate, read.TimecodeFlag, read.UserBits));
            Assert.Equal(("Harbour & sea", "R012"), (read.Project, read.Tape));
        });
        Assert.Equal(fed.Copy(..5, ..).All, AudioFiles.Read(take.Files.Mics).All);
        Assert.Equal("10:00:00;00", TakeJson.Read(take.Files.Json).Timecode?.Label());
    }

    [Theory]
    [InlineData(25, 0, 12_345, 12_060)]
    [InlineData(30000 / 1001.0, 0, 12_345, 12_179)]
    [InlineData(24, 0.25, 12_345, 7_900)]
    [InlineData(25, 2, 12_345, 540)]
    public async Task TakeBeginsOnAFramesEdgeAndIsStampedFromItsFirstMoment(
        double framesPerSecond, double preRecordSeconds, int pressedAt, int edge)
    {
        // The code is 100 samples ahead of the stream, so a frame begins at every multiple of its length less 100.
        var recorder = new RecorderSettings { PreRecordSeconds = preRecordSeconds };
        using var session = new TestSession(recorder, auxiliary: new AuxiliaryInputs { LtcInput = 6 });
        session.Live.Start();
        AudioBuffer fed = Noise(6, Rate);
        LibLtc.Encode("10:00:00:00", framesPerSecond, Rate, 1.1).AsSpan(100, Rate).CopyTo(fed[5]);
        session.Device.Feed(fed.Copy(.., ..pressedAt));

        TakeInfo atOnce = TakeJson.Read(session.Live.StartTake().Json);
        session.Device.Feed(fed.Copy(.., pressedAt..));
        TakeResult take = await session.StopTakeAsync();

        int start = (int)take.Parts[0].StreamFrame;
        Assert.Equal(edge, start, 2.0);
        Assert.Equal(fed.Copy(..5, start..).All, AudioFiles.Read(take.Files.Mics).All);
        long stamp = AudioFiles.Metadata(take.Files.Ambix).TimeReferenceSamples!.Value;
        Assert.InRange(((stamp * framesPerSecond / Rate) + 1e-6) % 1, 0, framesPerSecond / Rate);
        Assert.Equal(stamp, atOnce.Timecode?.SamplesSinceMidnight(Rate));
    }

    [Theory]
    [InlineData(100, false)]
    [InlineData(50, true)]
    public async Task LoudFloatsClipOnlyWhereTheyFlatten(float ceiling, bool clips)
    {
        using var session = new TestSession(auxiliary: Tracks);
        session.Live.Start(record: true);
        var fed = new AudioBuffer(7, Rate / 2);
        for (int index = 0; index < fed.All.Length; index++)
        {
            fed.All[index] = Math.Clamp(71 * MathF.Sin(0.1234f * (index % fed.Length)), -ceiling, ceiling);
        }

        session.Device.Feed(fed);
        TakeResult take = await session.StopTakeAsync();

        SessionStatus status = session.Live.CurrentStatus;
        Assert.Equal(clips ? 7 : 0, status.Inputs.Concat(status.ExtraTracks).Count(input => input.HasClipped));
        Assert.Equal(clips ? 7 : 0, take.Incidents.Count(incident => incident.Kind == IncidentKind.Clip));
    }

    [Fact]
    public async Task TakeAfterTheCableIsPulledIsStampedAndFlaggedAndTheWarningPasses()
    {
        using var session = new TestSession(auxiliary: new AuxiliaryInputs { LtcInput = 6 });
        session.Live.Start();
        Feed(LibLtc.Encode("10:00:00:00", 25, Rate, 1));
        Feed(new float[Rate]);
        session.AwaitNotice("now runs on by itself");
        session.Live.StartTake();
        Feed(new float[Rate / 2]);
        Feed(LibLtc.Encode("11:00:00:00", 25, Rate, 1));
        session.AwaitNotice("The timecode jumped from 10:00:02");

        TakeResult take = await session.StopTakeAsync();

        Assert.Equal(36_002 * Rate, AudioFiles.Metadata(take.Files.Ambix).TimeReferenceSamples!.Value, Rate / 4000.0);
        Assert.Equal(["Timecode jumped", "Timecode ran free"], TakeSummary.Read(take.Files).Flags());
        Eventually.True(() => !session.Troubles.Contains(NoticeCause.NoTimecode));

        void Feed(float[] code)
        {
            AudioBuffer inputs = Noise(6, code.Length);
            code.CopyTo(inputs[5]);
            session.Device.Feed(inputs);
        }
    }

    [Fact]
    public async Task ClipsAndDeadInputsAreIncidentsCuePointsAndFlags()
    {
        using var session = new TestSession(auxiliary: Tracks);
        session.Live.Start(record: true);
        AudioBuffer fed = Noise(7, 4 * Rate);
        fed[2][1000] = fed[2][1200] = fed[5][5000] = -1;
        Noise(1, 3 * Rate, deviation: 0.001)[0].CopyTo(fed[1][Rate..]);
        fed[3][(2 * Rate)..(Rate * 5 / 2)].Clear();
        session.Device.Feed(fed);

        TakeResult take = await session.StopTakeAsync();

        Incident[] expected =
        [
            new(IncidentKind.Clip, 1000, 201, "Microphone 3", 3),
            new(IncidentKind.Clip, 5000, 1, "Boom (input 7)", 7),
            new(IncidentKind.DeadInput, Rate, 3 * Rate, "Microphone 2", 2),
            new(IncidentKind.DeadInput, 2 * Rate, Rate / 2, "Microphone 4", 4),
        ];

        // The encoder judges the capsules by frames of 32 ms.
        Assert.Equal(expected, TakeJson.Read(take.Files.Json).Incidents, (one, other) =>
            one with { Frame = 0, Frames = 0 } == other with { Frame = 0, Frames = 0 }
            && Math.Max(Math.Abs(one.Frame - other.Frame), Math.Abs(one.Frames - other.Frames))
                <= (one.Kind == IncidentKind.Clip ? 0 : 0.032 * Rate));
        Assert.Equal(new Marker(1000, "Clip: Microphone 3"), AudioFiles.Metadata(take.Files.Ambix).Markers[0]);
        Assert.Equal(["Dead input 2, 4", "Clipped input 3, 7"], TakeSummary.Read(take.Files).Flags());
        session.AwaitNotice("Microphone 2 and Microphone 4 are dead");
        session.AwaitNotice("Boom (input 7) is clipping; turn its preamplifier down");
    }

    [Fact]
    public async Task WindIsAnIncidentForAsLongAsItBlows()
    {
        using var session = new TestSession();
        session.Live.Start(record: true);
        var gust = new AudioBuffer(5, 2 * Rate);
        Wind.Add(gust, Rate, 0.05, new Random(3));
        session.Device.Feed(Noise(5, Rate, deviation: 0.01));
        session.Device.Feed(gust);
        session.Device.Feed(Noise(5, 4 * Rate, deviation: 0.01));

        TakeResult take = await session.StopTakeAsync();

        Incident wind = Assert.Single(TakeJson.Read(take.Files.Json).Incidents);
        Assert.Equal(IncidentKind.Wind, wind.Kind);
        Assert.Equal(Rate, wind.Frame, 0.1 * Rate);
        Assert.InRange(wind.Frames, 2 * Rate, 3 * Rate);
        Assert.StartsWith("Wind for", Assert.Single(TakeSummary.Read(take.Files).Flags()));
    }
}
