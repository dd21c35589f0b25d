using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Import;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;
using static RealtimeEncoder.Tests.RecorderFiles;
using static RealtimeEncoder.Tests.Signals;

namespace RealtimeEncoder.Tests.Commands;

public sealed class ImportCommandTests : EngineCommandTests
{
    private const int Rate = 16000, Frames = 9600;
    private const string Import = "import ./card --to ./takes --rig tetra --encoder linear";

    private static readonly AudioBuffer Microphones = Noise(5, Frames), Boom = Noise(1, Frames, seed: 7);
    private static readonly AudioBuffer Ambix = Panned(Frames, 1, 1, 0, 0);

    [Fact]
    public void PolyFileBecomesAnOrdinaryTake()
    {
        AudioBuffer poly = Beside(Boom, Microphones, Ltc("10:20:00:00", Rate, Frames));
        poly[3][800..805].Fill(1);
        Directory.CreateDirectory(Folder["card"]);
        AudioFiles.Write(Folder["card/ZOOM0001.WAV"], poly, Rate, new AudioMetadata
        {
            Project = "Harbour",
            Tape = "R012",
            Scene = "12A",
            Take = "03",
            Note = "Gulls",
            IsCircled = true,
            Markers = [new(4000, "Door")],
            TrackNames = ["Boom", "Tr2", "Tr3", "Tr4", "Tr5", "Tr6", "Tr7"],
        });
        byte[] source = File.ReadAllBytes(Folder["card/ZOOM0001.WAV"]);

        Succeed(Import);

        Assert.Contains("as 12A-T003: 0.6 s, microphones on 2 to 6, Boom, timecode on 7.", Output);
        Assert.Contains("12A-T003: Microphone 3 (input 4) is clipping", Error);
        var take = TakeSummary.Read(Take("12A-T003"));
        TakeInfo info = take.First;
        Assert.Equal(("Harbour", "R012", "Gulls", true), (info.Project, info.Roll, info.Note, info.IsCircled));
        Assert.Equal("10:20:00:00", info.Timecode?.Label());
        Assert.Equal([new Marker(4000, "Door")], take.Markers);
        Assert.Equal(["Clipped input 4"], take.Flags());
        Assert.Equal(poly.Copy(1..6, ..).All, AudioFiles.Read(take.Files.Mics).All);
        Assert.Equal(Boom.All, AudioFiles.Read(take.Files.Extra).All);
        Assert.All(take.Files.Audio(), path => Assert.Equal(
            info.Timecode?.SamplesSinceMidnight(Rate), AudioFiles.Metadata(path).TimeReferenceSamples));

        Succeed("encode ./takes/12A-T003 ./again.wav --encoder linear");
        Succeed("binaural ./takes/12A-T003 ./ears.wav");
        Assert.Equal(AudioFiles.Read(Folder["again.wav"]).All, AudioFiles.Read(take.Files.Ambix).All);
        Assert.Equal(AudioFiles.Read(Folder["ears.wav"]).All, AudioFiles.Read(take.Files.Binaural).All);
        Succeed("recover ./takes");
        Assert.Contains("Nothing", Output);
        Assert.Equal(source, File.ReadAllBytes(Assert.Single(Directory.GetFileSystemEntries(Folder["card"]))));
        Assert.Equal(5, Directory.GetFileSystemEntries(Folder["takes"]).Length);
    }

    [Theory]
    [InlineData("./card")]
    [InlineData("./card/T1.wav")]
    public void MonoFileThatRanBesideAPolyFileIsNotLeftBehindInSilence(string source)
    {
        Write(Folder["card/T1.wav"], Microphones, Rate);
        Write(Folder["card/T1_Boom.wav"], Boom, Rate);
        Write(Folder["card/T10.wav"], Boom, Rate);
        Write(Folder["card/Wild.wav"], Boom, Rate);

        Succeed(Import.Replace("./card", source));

        Assert.Contains("T1_Boom.wav' was recorded with it, but is not in the take", Error);
        Assert.DoesNotMatch("(T10|Wild).wav' was recorded with it", Error);
    }

    [Fact]
    public void BadFileIsNamedAndWhatIsThereIsSkippedEvenOnceRenamedOrDiscarded()
    {
        Write(Folder["card/A.wav"], Microphones, Rate);
        File.WriteAllText(Folder["card/B.wav"], "RIFF....WAVE");
        Write(Folder["card/C.wav"], Noise(5, Frames, seed: 2), Rate);
        Write(Folder["card/C_LR.wav"], Noise(2, Frames), Rate);

        Assert.Equal(ExitCode.BadInput, Run(Import));
        Assert.Matches("B.wav' is damaged.*\n.*C_LR.wav' was recorded with it.*\n.*C_LR.wav' is skipped", Error);
        Assert.Contains("Imported 2 of 4 recordings; 1 was skipped and 1 failed.", Output);

        Succeed("take rename ./takes/A-T001 --scene Forest");
        Succeed("take discard ./takes/C-T001");
        File.Delete(Folder["card/B.wav"]);
        Succeed(Import);

        Assert.Matches("is there already, as Forest-T001.*\n.*is in the trash, as C-T001", Output);
        Assert.Single(TakeStore.List(Folder["takes"]));
    }

    [Fact]
    public void StoppedImportLeavesWholeTakesAndGoesOn()
    {
        Write(Folder["card/A.wav"], Microphones, Rate);
        Write(Folder["card/B.wav"], Noise(5, Frames, seed: 2), Rate);
        Directory.CreateDirectory(Folder["takes/.rtenc-incoming-killed"]);
        File.WriteAllText(Folder["takes/.rtenc-incoming-killed/take_mics.wav"], "half");
        var job = new ImportJob([Folder["card"]], Folder["takes"])
        {
            Rig = RigLibrary.Load("tetra"),
            Encoder = new() { Kind = EncoderKind.Linear },
        };
        using var stop = new CancellationTokenSource();

        var stopLate = new InlineProgress(share =>
        {
            if (share >= 0.7)
            {
                stop.Cancel();
            }
        });
        Assert.Throws<OperationCanceledException>(
            () => new Importer(job).Run(stopLate, stop.Token).Count());

        Assert.Equal(Take("A-T001").Audio().Append(Take("A-T001").Json).Order(), Entries());
        Succeed(Import);
        Assert.Contains("Imported 1 of 2 recordings; 1 was there already.", Output);
    }

    [Fact]
    public void TakesWithOneSlateAreBothKeptAndAStampWithoutAFrameRateStays()
    {
        foreach (int day in (int[])[1, 2])
        {
            Write(Folder[$"card/day {day}/A.wav"], Noise(5, Frames, seed: day), Rate,
                Bext((36_000L * Rate) + day, "zSCENE=Forest\r\nzTAKE=001\r\n"));
        }

        Succeed(Import);

        Assert.Equal("Forest", TakeSummary.Read(Take("Forest_2-T001")).First.Scene);
        Assert.Equal((36_000L * Rate) + 2, AudioFiles.Metadata(Take("Forest_2-T001").Ambix).TimeReferenceSamples);
    }

    [Fact]
    public void AnExportThatReachesPastAJumpOfTheTimecodeSaysSo()
    {
        AudioBuffer poly = Beside(Noise(5, 3 * Rate), Ltc("10:20:00:00", Rate, 3 * Rate));
        Ltc("10:20:04:00", Rate, 2 * Rate)[0].CopyTo(poly[5][Rate..]);
        Write(Folder["card/A.wav"], poly, Rate);
        Succeed(Import);

        Succeed("export ./takes/A-T001 ./before.wav --to 0.8");
        Assert.Empty(Error);
        Succeed("export ./takes/A-T001 ./after.wav --from 10:20:02:00");
        Assert.Contains("timecode jumped at 1.0 s", Error);
    }

    [Fact]
    public void AmbisonicsNeedsNoRigAndHasNoMicrophonesToMiss()
    {
        Write(
            Folder["card/Rain.wav"], Beside(Panned(Frames, Math.Sqrt(0.5), 0, 1, 0), Boom), Rate, IXml("W,X,Y,Z,Lav"));
        Write(Folder["card/Sea_ambix.wav"], Ambix, Rate);

        Succeed("import ./card --to ./takes");

        Assert.Empty(Error);
        Assert.Equal(0, LargestDifference(Ambix.All, AudioFiles.Read(Take("Rain-T001").Ambix).All), 1e-6);
        Assert.Equal(Boom.All, AudioFiles.Read(Take("Rain-T001").Extra).All);
        Assert.Empty(TakeSummary.Read(Take("Sea-T001")).Flags());
        Succeed("recover ./takes");
        Succeed("export ./takes ./out");
        AssertRefused("encode ./takes/Rain-T001 ./again.wav", "imported as Ambisonics");
    }

    [Theory]
    [InlineData(16, false)]
    [InlineData(25, true)]
    public void ThirdOrderIsImportedWholeAndMoreIsNotDroppedInSilence(int channels, bool isCut)
    {
        AudioBuffer field = Beside(Ambix, Noise(channels - 4, Frames));
        Write(Folder["card/Sea.wav"], field, Rate);

        Succeed("import ./card --to ./takes");

        Assert.Equal(isCut, Error.Contains("only the first three orders"));
        Assert.Equal(field.Copy(..16, ..).All, AudioFiles.Read(Take("Sea-T001").Ambix).All);
        Assert.EndsWith("order 3", TakeSummary.Read(Take("Sea-T001")).Recipe(1));
    }

    [Theory]
    [InlineData(4, "", "--rig")]
    [InlineData(7, "--rig tetra", "--inputs 1,2,3,4,5")]
    [InlineData(7, "--rig tetra --inputs 1-5 --extra-inputs 5", "Input 5")]
    [InlineData(7, "--rig tetra --inputs 1-5 --ltc-input 8", "no input 8")]
    public void UnclearTracksAreRefused(int channels, string options, string remedy)
    {
        Write(Folder["card/A.wav"], Noise(channels, Frames), Rate);
        AssertRefused($"import ./card --to ./takes {options}", remedy);
    }

    [Fact]
    public void OurOwnTakeIsCopiedWholeAndOnce()
    {
        Released.CopyTo(Folder, "Set-*");

        Succeed("import ./Set-T002 --to ./takes");
        Succeed("import ./ --to ./takes");

        Assert.Equal(
            Directory.GetFiles(Folder.Path).Select(Path.GetFileName).Order(), Entries().Select(Path.GetFileName));
        Released.AssertIsKeptIn("Set-T002.json", File.ReadAllText(Take("Set-T002").Json));
    }

    [Fact]
    public void MeasuredRigGoesWithItsTake()
    {
        Released.CopyTo(Folder, "Set-*");
        Write(Folder["card/A.wav"], Noise(4, Frames), Rate);

        Succeed("import ./card --to ./takes --rig ./Set-T002.json --encoder linear");
        File.Delete(Folder["Set-T002_responses.sofa"]);

        Assert.Empty(TakeSummary.Read(Take("A-T001")).Flags());
        Succeed("encode ./takes/A-T001 ./again.wav --encoder linear");
    }

    [Fact]
    public void TrackThatIsNotTimecodeThroughoutIsKept()
    {
        AudioBuffer burst = Noise(1, 2 * Rate, seed: 7);
        Ltc("10:20:00:00", Rate, Rate / 2)[0].CopyTo(burst[0]);
        Write(Folder["card/A.wav"], Beside(Microphones, Boom), Rate);
        Write(Folder["card/B.wav"], Beside(Noise(5, burst.Length), burst), Rate);

        Succeed($"{Import} --ltc-input 6");

        Assert.Matches("1 to 5, channel 6[.].*\n.*1 to 5, channel 6, timecode on 6[.]", Output);
        Assert.Equal(Boom.All, AudioFiles.Read(Take("A-T001").Extra).All);
        Assert.Equal(burst.All, AudioFiles.Read(Take("B-T001").Extra).All);
        Assert.Contains("No timecode", TakeSummary.Read(Take("A-T001")).Flags());
        Assert.Equal("10:20:00:00", TakeSummary.Read(Take("B-T001")).First.Timecode?.Label());
    }

    [Fact]
    public void TakeKeepsAllThatItsDescriptionSaysAndThatItsFileWasCutShort()
    {
        string path = Write(Folder["card/A.wav"], Ambix, Rate, IXml("W,Y,Z,X"), Bext(
            Rate, "sSPEED=025.000-ND\r\nsTAKE=03PU\r\nsUBITS=$12345678\r\nsCIRCLED=TRUE\r\nsNOTE=Gulls\r\n"));
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..^1000]);

        Succeed(Import);

        var take = TakeSummary.Read(Take("A-T003"));
        Assert.Equal(
            ("Slated as take 03PU. Gulls", true, 0x12345678u),
            (take.Note, take.First.IsCircled, take.First.Timecode?.UserBits));
        Assert.Equal(["Recovered after a crash"], take.Flags());
    }

    [Fact]
    public void TwoImportsAtOnceMakeOneTakeAndAnotherRigIsNotIgnoredInSilence()
    {
        Write(Folder["card/A.wav"], Microphones, Rate);
        var slower = new Importer(new([Folder["card"]], Folder["takes"])
        {
            Rig = RigLibrary.Load("tetra"),
            Encoder = new() { Kind = EncoderKind.Linear },
        });

        Succeed(Import);
        Assert.Equal(Take("A-T001"), slower.Run(null, TestContext.Current.CancellationToken).Single().Take);
        Assert.Equal(4, Entries().Count());

        Succeed(Import);
        Assert.DoesNotContain("another rig", Error);
        Succeed(Import.Replace("tetra", "irregular"));
        Assert.Contains("A-T001: It was imported with another rig", Error);
    }

    [Fact]
    public void NoOutputTakesThePlaceOfAnotherTakesSound()
    {
        Write(Folder["card/A.wav"], Microphones, Rate);
        Write(Folder["card/Sea.wav"], Ambix, Rate, IXml("W,Y,Z,X"));
        Succeed(Import);

        AssertRefused("export ./takes/A-T001 ./takes/Sea-T001_ambix.wav --force", "cannot be made again");
        AssertRefused("encode ./takes/A-T001 ./takes/Sea-T001_v2_ambix.wav", "A-T001_v2_ambix.wav");
    }

    [Fact]
    public void CopyOfATakeKeepsItsNameAndSaysWhatItLacks()
    {
        Released.CopyTo(Folder, "Set-*");
        Succeed("export ./Set-T002 ./Mix.wav");
        File.Delete(Folder["Set-T002_extra.wav"]);

        Succeed("import ./ --to ./takes");

        Assert.Contains("Set-T002' as Set-T002.", Output);
        Assert.Contains("_extra.wav' is missing", Error);
    }

    private TakeFiles Take(string name) => new(Folder["takes"], name);

    private IEnumerable<string> Entries() => Directory.GetFileSystemEntries(Folder["takes"]).Order();
}
