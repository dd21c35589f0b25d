using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Tests.Live;
using static RealtimeEncoder.Tests.Live.TestSession;

namespace RealtimeEncoder.Tests.Recording;

public sealed class LostFileTests : IDisposable
{
    private static readonly AuxiliaryInputs Boom = new() { Tracks = [new(6, "Boom")] };

    private readonly TempFolder _elsewhere = new();

    public void Dispose() => _elsewhere.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData("Scene-T001_mics.wav")]
    [InlineData("Scene-T001_extra.wav")]
    [InlineData("Scene-T001.json")]
    public async Task DeletionIsReportedAtOnceAndCostsNoSample(string name)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows deletes no open file.");
        using var session = new TestSession(auxiliary: Boom);
        session.Live.Start(record: true);
        List<AudioBuffer> fed = [];
        for (int round = 1; round <= 2; round++)
        {
            fed.Add(session.Feed(0.5, seed: round));
            Delete(session.Folder[name]);
            Eventually.True(() => session.Notices.Count(text => text.Contains("has been deleted")) == round);
            Eventually.True(() => Directory.GetFiles(session.Folder.Path, "Scene-T001_*.wav").Length == 4
                && File.Exists(session.Folder["Scene-T001.json"]));
        }

        fed.Add(session.Feed(0.5, seed: 3));
        TakeResult take = await session.StopTakeAsync();

        Assert.Null(take.Failure);
        AssertIsWhole(take.Files, fed);
    }

    [Fact]
    public async Task MovedFolderKeepsAudioAndJsonTogetherInBothPlaces()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows moves no open file.");
        using var session = new TestSession(auxiliary: Boom);
        session.Live.Start(record: true);
        AudioBuffer before = session.Feed(0.5);
        Directory.Move(session.Folder.Path, _elsewhere["other"]);
        Directory.CreateDirectory(session.Folder.Path);
        session.AwaitNotice("Recording goes on in");

        AudioBuffer after = session.Feed(0.5, seed: 2);
        session.Live.AddMarker("later");
        TakeResult take = await session.StopTakeAsync();

        AssertIsWhole(take.Files, [before, after]);
        Assert.Equal([new Marker(Rate - 1, "later")], TakeSummary.Read(take.Files).Markers);
        var moved = new TakeFiles(_elsewhere["other"], "Scene-T001");
        TakeInfo left = TakeJson.Read(moved.Json);
        Assert.Equal((TakeEnd.Continued, (left.Frames, false)), (left.EndReason, WaveRepair.Inspect(moved.Mics)));
    }

    [Fact]
    public async Task DiskThatIsPulledOutHandsTheTakeToTheSpareFolder()
    {
        var disk = new FaultyDisk { Spare = _elsewhere.Path };
        using var session = new TestSession(disk: disk, auxiliary: Boom);
        session.Live.Start(record: true);
        AudioBuffer before = session.Feed(1);
        Eventually.True(() => new FileInfo(session.Folder["Scene-T001_mics.wav"]).Length > 100_000);
        disk.IsUnplugged = true;
        AudioBuffer after = session.Feed(1, seed: 2);
        session.AwaitNotice($"Recording goes on in {_elsewhere["Scene-T001-P2"]}");

        TakeResult take = await session.StopTakeAsync();

        Assert.Equal((_elsewhere.Path, TakeEnd.Stopped), (take.Files.Folder, take.EndReason));
        AssertIsWhole(take.Files, [before, after]);
    }

    [Fact]
    public async Task NothingIsWrittenUnderTheMountPointOfACardThatHasGone()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows moves no open file.");
        var disk = new FaultyDisk { Spare = _elsewhere.Path };
        using var session = new TestSession(disk: disk, auxiliary: Boom);
        session.Live.Start(record: true);
        AudioBuffer before = session.Feed(0.5);
        Eventually.True(() => new FileInfo(session.Folder["Scene-T001_mics.wav"]).Length > 100_000);
        disk.IsUnmounted = true;
        Delete(session.Folder.Path);
        Directory.CreateDirectory(session.Folder.Path);
        session.AwaitNotice("Recording goes on in");

        TakeResult take = await session.StopTakeAsync();

        Assert.Empty(Directory.GetFiles(session.Folder.Path));
        AssertIsWhole(take.Files, [before]);
    }

    [Fact]
    public async Task FileThatCannotBePutBackAtFirstIsHeldUntilItCan()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows deletes no open file.");
        var disk = new FaultyDisk();
        using var session = new TestSession(disk: disk, auxiliary: Boom);
        session.Live.Start(record: true);
        AudioBuffer fed = session.Feed(0.5);
        string mics = session.Folder["Scene-T001_mics.wav"];
        disk.BeforeCreating = path => _ = path == mics ? throw new IOException("Stale file handle") : path;
        File.Delete(mics);
        session.AwaitNotice("Not all of Scene-T001 could be brought");
        disk.BeforeCreating = _ => { };

        TakeResult take = await session.StopTakeAsync();

        Assert.Null(take.Failure);
        AssertIsWhole(take.Files, [fed]);
    }

    private static void Delete(string path)
    {
        if (File.Exists(path))
        {
            File.Delete(path);
            return;
        }

        // In one step, as the recorder makes the folder again the moment that it misses a file.
        Directory.Move(path, path + "-gone");
        Directory.Delete(path + "-gone", recursive: true);
    }

    private static void AssertIsWhole(TakeFiles take, IReadOnlyList<AudioBuffer> fed)
    {
        float[] Input(int index) => [.. fed.SelectMany(part => part[index].ToArray())];
        using AudioReader microphones = TakeAudio.Open(take, part => part.Mics);
        using AudioReader extra = TakeAudio.Open(take, part => part.Extra);
        using AudioReader ambix = TakeAudio.Open(take, part => part.Ambix);

        Assert.Equal(Input(4), microphones.ReadToEnd()[4]);
        Assert.Equal(Input(5), extra.ReadToEnd()[0]);
        Assert.Equal(microphones.Frames, ambix.Frames);
        Assert.Empty(TakeSummary.Read(take).Flags());
    }
}
