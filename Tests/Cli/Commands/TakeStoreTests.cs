using System.Text.Json.Nodes;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Inference;

namespace RealtimeEncoder.Tests.Commands;

/// <summary>Every command finds the same takes, and none can leave one half changed.</summary>
public sealed class TakeStoreTests : EngineCommandTests
{
    private readonly TakeFiles _take;

    public TakeStoreTests()
    {
        Released.CopyTo(Folder, "Set-T002*");
        _take = new TakeFiles(Folder.Path, "Set-T002");
    }

    private string Trash => TakeStore.TrashOf(Folder.Path);

    [Fact]
    public async Task EditsAtOnceAreAllKept()
    {
        for (int round = 0; round < 8; round++)
        {
            await Task.WhenAll(
                Task.Run(() => TakeEdits.SetCircled(_take, round % 2 == 1), TestContext.Current.CancellationToken),
                Task.Run(() => TakeEdits.SetNote(_take, $"{round}"), TestContext.Current.CancellationToken));

            var stored = StoredTake.Read(_take.Json);
            Assert.Equal((round % 2 == 1, $"{round}"), (stored.Circled, stored.Note));
        }
    }

    [Fact]
    public void AnotherProcessWaitsForTheLockAndThenFindsTheTakeGone()
    {
        IDisposable held = TakeStore.Lock(Folder.Path);
        using ChildProcess note = Launch("take note ./Set-T002 new");
        using (held)
        {
            // By the time that the same command, started later, has ended in another folder, this one is waiting.
            using var other = new TempFolder();
            Released.CopyTo(other, "Set-T002*");
            using ChildProcess witness = Launch($"take note {other["Set-T002"]} new").Succeed();
            Assert.False(note.HasExited, note.Error);
            Assert.Equal("Gulls", StoredTake.Read(_take.Json).Note);
            TakeMoves.Move(_take, _take with { Folder = Trash });
        }

        Assert.Equal(2, note.Finish().ExitCode);
        Assert.Empty(Directory.GetFiles(Folder.Path));
        Assert.Equal("Gulls", StoredTake.Read(Path.Combine(Trash, "Set-T002.json")).Note);
    }

    [Theory]
    [InlineData("recover ./", "together")]
    [InlineData("take restore ./Set-T002", "Restored")]
    [InlineData("takes ./", "Circled\n")]
    [InlineData("encode ./Set-T002 ./.out.wav --encoder linear", "Wrote")]
    public void DiscardThatWasKilledHalfWayIsUndone(string commandLine, string said)
    {
        Directory.CreateDirectory(Trash);
        Array.ForEach([_take.Mics, _take.Ambix], path => File.Move(path, Path.Combine(Trash, Path.GetFileName(path))));

        Succeed(commandLine);

        Assert.Contains(said, Output.ReplaceLineEndings("\n"));
        Assert.Equal((6, 0), (Directory.GetFiles(Folder.Path, "Set*").Length, Directory.GetFiles(Trash).Length));
    }

    [Fact]
    public void RenamedTakeKeepsItsVersionsAndResponsesAndExportsItsNewSlate()
    {
        Succeed("encode ./Set-T002 ./Set-T002_v2_ambix.wav --encoder linear");

        Succeed("take rename ./Set-T002 --scene 12/A --number 7");

        AssertIsRenamed(versions: [1, 2]);
        JsonObject rig = StoredTake.Read(Folder["12_A-T007.json"]).Versions[0].Rig;
        Assert.Equal("12_A-T007_responses.sofa", (string)rig["responses"]);
        Released.CopyTo(Folder, "Closed-*");
        AssertRefused("take rename ./Closed-T001 --scene 12/A --number 7", "12_A-T007 already");
        AssertRefused("take rename ./Closed-T001", "--scene, --number or both");
    }

    [Fact]
    public void RenamingThatWasKilledHalfWayIsFinished()
    {
        File.WriteAllText(
            Folder[".rtenc-move.json"],
            """{ "version": 1, "from": "Set-T002", "to": "12_A-T007", "scene": "12/A", "number": 7 }""");
        File.Move(_take.Ambix, Folder["12_A-T007_ambix.wav"]);

        Succeed("recover ./");

        Assert.Contains("Finished the interrupted move", Output);
        AssertIsRenamed(versions: [1]);
    }

    [Theory]
    [InlineData("_mics.wav")]
    [InlineData("_extra.wav")]
    [InlineData("_responses.sofa")]
    public void FileThatIsDeletedIsMissed(string ending)
    {
        File.Delete(_take.Stem + ending);

        Succeed("takes ./");
        Assert.Contains($"Missing {ending}", Output);
        Assert.Equal(ExitCode.BadInput, Run("recover ./"));
        Assert.Contains($"{ending}' is missing", Error);
    }

    /// <summary>The work is counted in bytes allocated, which do not depend on how busy the computer is.</summary>
    [Theory]
    [InlineData("takes ./day")]
    [InlineData("report ./day ./day.csv --force")]
    public void TenTimesTheTakesAreAtMostTenTimesTheWork(string commandLine)
    {
        Directory.CreateDirectory(Folder["day"]);
        string json = File.ReadAllText(Released.PathOf("Closed-T001.json"));
        long Allocated(int takes)
        {
            foreach (int number in Enumerable.Range(1, takes))
            {
                var take = new TakeFiles(Folder["day"], TakeNames.Of("Closed", number));
                File.WriteAllText(take.Json, json);
                Array.ForEach([take.Mics, take.Ambix, take.Binaural], path => File.WriteAllText(path, ""));
            }

            long before = GC.GetAllocatedBytesForCurrentThread();
            Succeed(commandLine);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first run also loads and compiles.
        Allocated(1);
        long few = Allocated(30), many = Allocated(300);

        Assert.InRange((double)many / few, 2, 10);
    }

    [Fact]
    public void BatchExportMirrorsSubfolders()
    {
        Directory.CreateDirectory(Folder["day 2"]);
        Array.ForEach(
            Directory.GetFiles(Folder.Path), path => File.Copy(path, Folder[$"day 2/{Path.GetFileName(path)}"]));

        Succeed("export ./ ./out --circled");

        Assert.Contains("Exported 2 of 2", Output);
        Assert.True(File.Exists(Folder["out/day 2/Set-T002_v1_ambisonic.wav"]));
    }

    [Fact]
    public void VersionsSayHowTheyWereMadeAndExportsFollowThePreferredOne()
    {
        // The recorded version is of first order, so the number of channels tells them apart.
        int Delivered(string input)
        {
            Succeed($"export {input} ./out.wav --force");
            return AudioFiles.Read(Folder["out.wav"]).Channels;
        }

        Succeed("encode ./Set-T002 ./Set-T002_v3_ambix.wav --encoder gashp --diffuse-eq off");
        Assert.Equal(4, Delivered("./Set-T002"));
        Succeed("export ./ ./newest");
        Succeed("take prefer ./Set-T002 3");
        Assert.Equal((9, 4), (Delivered("./Set-T002"), Delivered("./Set-T002_ambix.wav")));
        Succeed("takes ./");
        Assert.Matches(
            "Version 1: linear, order 1, array\\s+Version 3 .preferred.: gashp, order 2, no diffuse", Output);
        Succeed("take prefer ./Set-T002 1");
        Succeed("export ./ ./chosen");

        Assert.Equal([Folder["newest/Set-T002_v3_ambisonic.wav"]], Directory.GetFiles(Folder["newest"]));
        Assert.Equal([Folder["chosen/Set-T002_v1_ambisonic.wav"]], Directory.GetFiles(Folder["chosen"]));
        AssertRefused("take prefer ./Set-T002 2", "no version 2; it has 1 and 3");
        Succeed("take discard ./Set-T002");
        Assert.Empty(Directory.GetFiles(Folder.Path, "Set*"));
    }

    [Fact]
    public void ExportsKeepToTheInAndOutPointsUnlessTheyHaveARangeOfTheirOwn()
    {
        int Exported(string options)
        {
            Succeed($"export ./Set-T002 ./out.wav --force {options}");
            return AudioFiles.Read(Folder["out.wav"]).Length;
        }

        Succeed("take trim ./Set-T002 --from 0.1 --to 0.3");
        Assert.Equal((5600, 3200), (Exported("--from 0"), Exported("")));
        Assert.Contains("in point at 0.1 s", Error);
        Succeed("binaural ./Set-T002 ./ears.wav");
        Assert.Equal(5600, AudioFiles.Read(Folder["ears.wav"]).Length);
        Assert.Contains("The whole take is rendered", Error);
        AssertRefused("take trim ./Set-T002 --from 0.4", "0.35 s long");
        Succeed("take trim ./Set-T002");
        Assert.Equal(5600, Exported(""));
    }

    [Fact]
    public void PreferredVersionThatIsGoneIsNotReplacedInSilence()
    {
        File.Copy(_take.Ambix, _take.AmbixOf(2));
        Succeed("take prefer ./Set-T002 2");
        File.Delete(_take.AmbixOf(2));

        AssertRefused("export ./Set-T002 ./out.wav", "preferred version of Set-T002 is missing");
    }

    [Theory]
    [InlineData("export ./Open-T001 ./out.wav")]
    [InlineData("encode ./Open-T001 ./out.wav --encoder linear")]
    public void PartOfAnOpenTakeIsWarnedOf(string commandLine)
    {
        Released.CopyTo(Folder, "Open-*");
        Succeed(commandLine);
        Assert.Contains("may be only a part of it", Error);
    }

    [Fact]
    public void TimecodeThatOnlyReachedTheHeadersSurvivesACrash()
    {
        EditJson(json => (json["endReason"], json["timecode"]) = ("open", null));

        Succeed("recover ./");

        Assert.Equal("10:20:00:00", TakeJson.Read(_take.Json).Timecode?.Label());
    }

    [Fact]
    public void StretchUnderOverloadIsFlagged()
    {
        JsonObject Change(int frame, LoadShedding shed) =>
            new() { ["kind"] = "settingChanged", ["frame"] = frame, ["detail"] = LoadShed.Fact(shed) };
        EditJson(json => json["incidents"] = new JsonArray(
            Change(800, LoadShedding.Sampler), Change(1600, LoadShedding.Echoes), Change(4000, LoadShedding.None)));

        Assert.Equal(["Network reduced for 0.2 s"], TakeSummary.Read(_take).Flags());
    }

    [Fact]
    public void StretchOnAnotherEncoderIsFlagged()
    {
        EditJson(json => json["incidents"] = JsonNode.Parse("""
            [{ "kind": "settingChanged", "frame": 800, "detail": "encoder neural" },
             { "kind": "settingChanged", "frame": 4000, "detail": "encoder linear" }]
            """));

        Assert.Equal(["Switched to neural for 0.2 s"], TakeSummary.Read(_take).Flags());
    }

    [Theory]
    [InlineData(1, "Set-T001")]
    [InlineData(2, "Set-T003")]
    [InlineData(40, "Set-T040")]
    public void NextTakeHasTheWantedNumberUnlessThatIsTaken(int wanted, string name)
    {
        Succeed("live --rig a-format --encoder linear --input ./Set-T002 --record ./ --scene Set --take-number",
            $"{wanted}");
        Assert.Equal(name, StoredTake.Read(Folder[$"{name}.json"]).Name);
    }

    [Theory]
    [InlineData("export ./Set-T002 ./out.wav")]
    [InlineData("take note ./Set-T002 new")]
    [InlineData("report ./ ./out.html")]
    public void WriteThatFailsNamesTheFileAndTheRemedy(string commandLine)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The shell's limit on the size of files stands in for the disk.");
        using var limited = new ChildProcess(
            "sh",
            ["-c", $"trap '' XFSZ; ulimit -f 1; cd \"$1\" && exec \"$0\" {commandLine}", Executable, Folder.Path],
            new Dictionary<string, string> { ["DOTNET_EnableWriteXorExecute"] = "0" });

        Eventually.True(() => limited.HasExited);

        Eventually.True(() => limited.Error.Contains("' is too large for its file system; write to"));
        Assert.Equal(6, Directory.GetFiles(Folder.Path).Length);
        Assert.Equal("Gulls", StoredTake.Read(_take.Json).Note);
    }

    private void EditJson(Action<JsonNode> edit)
    {
        JsonNode json = JsonNode.Parse(File.ReadAllText(_take.Json))!;
        edit(json);
        File.WriteAllText(_take.Json, json.ToJsonString());
    }

    private void AssertIsRenamed(int[] versions)
    {
        TakeOnDisk take = Assert.Single(TakeStore.List(Folder.Path));
        Assert.Equal(("12_A-T007", "12_A-T007"), (take.Files.Name, take.First.Name));
        Assert.Equal(versions, take.Versions);
        Assert.Equal(take.Paths, Directory.GetFiles(Folder.Path).Order(StringComparer.Ordinal));
        Succeed("encode ./12_A-T007 ./again.wav --encoder linear");
        AudioMetadata slate = AudioFiles.Metadata(Folder["again.wav"]);
        Assert.Equal(("12/A", "7"), (slate.Scene, slate.Take));
    }
}
