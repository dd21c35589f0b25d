using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Tests.Commands;

/// <summary>A take that a kill left open, and that has then suffered more.</summary>
public sealed class RecoverCommandTests : EngineCommandTests
{
    private readonly TakeFiles _take;
    private readonly AudioBuffer _microphones = AudioFiles.Read(Released.PathOf("Open-T001_mics.wav"));

    public RecoverCommandTests()
    {
        Released.CopyTo(Folder, "Open-*");
        _take = new TakeFiles(Folder.Path, "Open-T001");
    }

    [Fact]
    public void TakeBelowTheFolderIsFoundAndCompanionsOfMacOsAreIgnored()
    {
        Directory.CreateDirectory(Folder["day 1"]);
        foreach (string name in Directory.GetFiles(Folder.Path).Select(path => Path.GetFileName(path)))
        {
            File.Move(Folder[name], Folder[$"day 1/{name}"]);
            File.WriteAllText(Folder[$"day 1/._{name}"], "resource fork");
        }

        Succeed("recover ./");

        Assert.Contains("Recovered", Output);
        AssertIsWhole(_take with { Folder = Folder["day 1"] });
    }

    [Theory]
    [InlineData(-1, false)]
    [InlineData(0, false)]
    [InlineData(300, false)]
    [InlineData(1200, true)]
    public void JsonThatIsMissingEmptyOrCutIsMadeAgain(int keptBytes, bool keepsRig)
    {
        byte[] json = File.ReadAllBytes(_take.Json);
        File.Delete(_take.Json);
        if (keptBytes >= 0)
        {
            File.WriteAllBytes(_take.Json, json[..keptBytes]);
        }

        Assert.Equal(ExitCode.BadInput, Run("recover ./"));

        Assert.Contains(keepsRig ? "Some markers" : "give --rig", Error);
        TakeInfo take = AssertIsWhole(_take);
        Assert.Equal(
            ("Open", 1, SampleFormat.Pcm24, keepsRig), (take.Scene, take.Take, take.Format, take.Rig is not null));
    }

    [Fact]
    public void DamageInTheMiddleOfTheJsonCostsOnlyTheFieldsThatItHit()
    {
        byte[] json = File.ReadAllBytes(_take.Json);
        json.AsSpan(40, 200).Clear();
        File.WriteAllBytes(_take.Json, json);
        Succeed("export ./Open-T001 ./early.wav");
        Assert.Contains("Open-T001.json' cannot be read", Error);

        Assert.Equal(ExitCode.BadInput, Run("recover ./"));

        TakeInfo take = AssertIsWhole(_take);
        Assert.Equal(("Open", 5, 1535), (take.Scene, take.Rig!.Inputs.Count, take.Markers[0].Frame));
    }

    [Theory]
    [InlineData("_mics.wav", 44)]
    [InlineData("_mics.wav", 4096)]
    [InlineData("_ambix.wav", 4096)]
    public void ZeroedHeaderIsMadeAgainAndTheChannelsStayInTheirPlaces(string ending, int zeroedBytes)
    {
        string path = Folder[_take.Name + ending];
        AudioBuffer before = AudioFiles.Read(path);
        using (FileStream file = File.OpenWrite(path))
        {
            file.Write(new byte[zeroedBytes]);
        }

        Succeed("recover ./");

        Assert.Contains("has been made again", Error);
        Assert.Equal(before.Copy(.., 300..).All, AudioFiles.Read(path).Copy(.., 300..before.Length).All);
        Assert.Equal("Open", AudioFiles.Metadata(path).Scene);
    }

    [Fact]
    public void AudioThatIsMissingIsNamed()
    {
        File.Delete(_take.Ambix);
        File.WriteAllBytes(_take.Binaural, []);

        Assert.Equal(ExitCode.BadInput, Run("recover ./"));

        Assert.DoesNotContain("Recovered", Output);
        Assert.Contains("_ambix.wav' is missing; 'rtenc encode'", Error);
        Assert.Contains("_binaural.wav' is empty", Error);
        Succeed("recover ./");
    }

    [Fact]
    public void TakeThatWasKilledAsItBeganIsClosedAndSaidToBeEmpty()
    {
        _take.Audio().ToList().ForEach(File.Delete);

        Assert.Equal(ExitCode.BadInput, Run("recover ./"));

        Assert.Contains("holds no audio", Error);
        Assert.Equal((TakeEnd.Recovered, 0), (TakeJson.Read(_take.Json).EndReason, TakeJson.Read(_take.Json).Frames));
    }

    [Fact]
    public void TakeFromALaterReleaseIsLeftAlone()
    {
        File.WriteAllText(_take.Json, """{ "version": 99 }""");
        AssertRefused("recover ./", "version 99");
    }

    private TakeInfo AssertIsWhole(TakeFiles files)
    {
        TakeInfo take = TakeJson.Read(files.Json);
        Assert.Equal((TakeEnd.Recovered, _microphones.Length), (take.EndReason, take.Frames));
        Assert.All(files.Audio(), path => Assert.Equal((take.Frames, false), WaveRepair.Inspect(path)));
        Assert.Equal(_microphones.All, AudioFiles.Read(files.Mics).All);
        Succeed("recover ./");
        Assert.Contains("Nothing", Output);
        return take;
    }
}
