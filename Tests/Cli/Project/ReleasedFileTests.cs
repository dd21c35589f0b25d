using System.Text;
using System.Text.Json.Nodes;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Text;
using RealtimeEncoder.Tests.Commands;
using RealtimeEncoder.Tests.Plugins;

namespace RealtimeEncoder.Tests.Project;

/// <summary>Microphone n of every take heard a tone of n times 100 Hz, at 16 kHz and an amplitude of 0.1.</summary>
public sealed class ReleasedFileTests : EngineCommandTests
{
    [Fact]
    public void ClosedTakeSaysWhatItSaid()
    {
        var files = TakeFiles.Find(Released.PathOf("Closed-T001"))!;
        TakeInfo take = TakeJson.Read(files.Json);

        Assert.Equal(("Closed", 1, "Küche <gulls> & \"wind\""), (take.Scene, take.Take, take.Note));
        Assert.Equal((16000, 640, TakeEnd.Stopped), (take.SampleRate, take.Frames, take.EndReason));
        Assert.Equal((AmbisonicOrder.Second, EncoderKind.Linear), (take.Encoder.Order, take.Encoder.Kind));
        Assert.Equal([new Incident(IncidentKind.InvalidSamples, 256, 256)], take.Incidents);
        Assert.Equal(take.Note, AudioFiles.Metadata(files.Ambix).Note);
        AssertTones(files.Mics, 640, notANumber: (Channel: 2, Frame: 300));
    }

    [Fact]
    public void NewTakeNamesAVersionThatNoReleasedTakeHas()
    {
        AudioFiles.Write(Folder["in.wav"], Signals.Noise(5, 640), 16000);
        Succeed("live --rig tetra --encoder linear --input ./in.wav --record ./takes");

        string json = Assert.Single(Directory.GetFiles(Folder["takes"], "*.json"));
        string software = TakeJson.Read(json).Software;
        Assert.Equal(software, AudioFiles.Metadata(TakeFiles.Find(json)!.Ambix).Originator);
        Assert.True(VersionOf(software) > VersionOf(TakeJson.Read(Released.PathOf("Set-T002.json")).Software));

        static Version VersionOf(string software) => Version.Parse(software["RealtimeEncoder ".Length..]);
    }

    [Theory]
    [InlineData("Closed-T001.json")]
    [InlineData("Open-T001.json")]
    [InlineData("Set-T002.json")]
    public void TakeIsWrittenAgainWithEveryFieldInItsPlace(string name)
    {
        using var written = new MemoryStream();
        TakeJson.Write(written, TakeJson.Read(Released.PathOf(name)));
        Released.AssertIsKeptIn(name, Encoding.UTF8.GetString(written.ToArray()));
    }

    [Theory]
    [InlineData("encode ./Closed-T001 ./out.wav --encoder linear", 9)]
    [InlineData("binaural ./Closed-T001 ./out.wav", 2)]
    [InlineData("export ./Closed-T001 ./out.wav --order 1", 4)]
    public void ClosedTakeServesEveryCommand(string commandLine, int channels)
    {
        Released.CopyTo(Folder, "Closed-*");
        Succeed(commandLine);
        AudioBuffer output = AudioFiles.Read(Folder["out.wav"]);
        Assert.Equal((channels, 640), (output.Channels, output.Length));
        Assert.InRange(Signals.LevelDb(output[0]), -45, -5);
    }

    [Fact]
    public void TakeFromTheSetKeepsItsBoomTimecodeAndResponses()
    {
        Released.CopyTo(Folder, "Set-*");
        var take = TakeSummary.Read(new TakeFiles(Folder.Path, "Set-T002"));
        TakeInfo info = take.First;

        Assert.Empty(take.Flags());
        Assert.Equal(("Harbour", "R012", "Gulls", true), (info.Project, info.Roll, info.Note, info.IsCircled));
        Assert.Equal(("10:20:00:00", "30"), (info.Timecode?.Label(), info.Timecode?.Rate.ToString()));
        Assert.Equal([new ExtraTrack(5, "Boom")], info.Auxiliary.Tracks);
        AssertTones(take.Files.Mics, 5600, firstInput: 1, inputs: 4);
        AssertTones(take.Files.Extra, 5600, firstInput: 5, inputs: 1);

        // The tones lie far below aliasing, where the four capsules' responses fix the first order.
        Succeed("encode ./Set-T002 ./again.wav --encoder linear --order 1");
        AudioBuffer recorded = AudioFiles.Read(take.Files.Ambix), again = AudioFiles.Read(Folder["again.wav"]);
        Assert.Equal(Signals.LevelDb(recorded[0]), Signals.LevelDb(again[0]), 1.0);
        Assert.NotNull(info.Rig!.Unmounted.Responses);
        AudioMetadata slate = AudioFiles.Metadata(Folder["again.wav"]);
        Assert.Equal(
            (37_200L * 16000, "30/1", "20261224"), (slate.TimeReferenceSamples, slate.TimecodeRate, slate.UserBits));
    }

    [Fact]
    public void RigOfVersion2KeepsItsPatternsAndSphere()
    {
        RigDocument rig = RigFile.Load(Released.PathOf("rig-2.json"));

        Assert.Equal((0.085, 60), (rig.Geometry.SphereRadiusMetres, rig.HighPassHz));
        Assert.Empty(rig.Warnings);
        Released.AssertIsKeptIn("rig-2.json", RigFile.ToText(rig));
    }

    [Fact]
    public void OpenTakeIsRecoveredWithItsMarker()
    {
        Released.CopyTo(Folder, "Open-*");
        var files = new TakeFiles(Folder.Path, "Open-T001");

        Succeed("recover ./");

        TakeInfo take = TakeJson.Read(files.Json);
        Assert.Equal((TakeEnd.Recovered, SampleFormat.Pcm24), (take.EndReason, take.Format));
        Assert.InRange(take.Frames, 3500, 3700);
        Assert.Equal([new Marker(1535, "Marker 1")], take.Markers);
        AssertTones(files.Mics, take.Frames);
    }

    [Fact]
    public void StatisticsAreReplacedByOnesWithTheSameFields()
    {
        Released.CopyTo(Folder, "stats.json");
        string[] Fields() => [.. ReadJson("stats.json").EnumerateObject().Select(f => $"{f.Name} {f.Value.ValueKind}")];
        string[] released = Fields();
        AudioFiles.Write(Folder["in.wav"], Signals.Noise(5, 100), 16000);

        Succeed("live --rig tetra --encoder linear --input ./in.wav --stats ./stats.json");

        Assert.Equal(100, ReadJson("stats.json").GetProperty("frames").GetInt32());
        Assert.Empty(released.Except(Fields()));
    }

    [Fact]
    public void CalibratedRigKeepsItsCorrections()
    {
        RigDocument rig = RigFile.Load(Released.PathOf("calibrated-rig.json"));

        Assert.Equal([-1.48, 1.99, 0, -0.47, 1.01], rig.Inputs.Select(input => input.TrimDb));
        Assert.Equal([false, true, false, false, false], rig.Inputs.Select(input => input.Inverted));
        Released.AssertIsKeptIn("calibrated-rig.json", RigFile.ToText(rig));
    }

    [Fact]
    public void StatesInAChainBringItsPluginsBack()
    {
        // Without their parameters, only the states say that the VST3 has a gain of 0.5 and the VST2 one of 1.5.
        TestPlugins.Install(Folder, "Test.vst3");
        TestPlugins.Install(Folder, "Test.so");
        JsonNode chain = JsonNode.Parse(File.ReadAllText(Released.PathOf("chain.json")))!;
        chain["plugins"]!.AsArray().ToList().ForEach(entry => entry!.AsObject().Remove("parameters"));
        File.WriteAllText(Folder["chain.json"], chain.ToJsonString());
        AudioFiles.Write(Folder["in.wav"], Signals.Noise(5, 4000), 16000);

        Succeed("encode ./in.wav ./dry.wav --rig tetra --encoder linear");
        Succeed("encode ./in.wav ./wet.wav --rig tetra --encoder linear --chain ./chain.json");

        Assert.Equal(20 * Math.Log10(0.75), LevelDb("wet.wav") - LevelDb("dry.wav"), 0.01);

        double LevelDb(string name) => Signals.LevelDb(AudioFiles.Read(Folder[name])[0]);
    }

    [Fact]
    public void EveryChoiceOfTheEngineHasAWordInTheFiles()
    {
        AssertIsComplete(StoredWords.SampleFormats);
        AssertIsComplete(StoredWords.EncoderKinds);
        AssertIsComplete(StoredWords.ComputeChoices);

        static void AssertIsComplete<T>(Vocabulary<T> words)
            where T : struct, Enum =>
            Assert.All(Enum.GetValues<T>(), member => Assert.Equal(member, words.Read(words[member])));
    }

    private static void AssertTones(
        string path, long frames, int firstInput = 1, int inputs = 5, (int Channel, int Frame)? notANumber = null)
    {
        AudioBuffer microphones = AudioFiles.Read(path);
        Assert.Equal((inputs, frames), (microphones.Channels, microphones.Length));
        for (int channel = 0; channel < inputs; channel++)
        {
            for (int frame = 0; frame < frames; frame++)
            {
                double cycles = 100.0 * (firstInput + channel) * frame / 16000;
                double expected = (channel, frame) == notANumber ? double.NaN : 0.1 * Math.Sin(Math.Tau * cycles);
                Assert.Equal(expected, microphones[channel][frame], 1e-6);
            }
        }
    }
}
