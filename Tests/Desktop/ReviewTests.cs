using Avalonia.Controls;
using Avalonia.Headless.XUnit;
using Avalonia.Input;
using RealtimeEncoder.Desktop.Controls;
using RealtimeEncoder.Desktop.Takes;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Takes;
using static RealtimeEncoder.Tests.RecorderFiles;

namespace RealtimeEncoder.Tests;

public sealed class ReviewTests
{
    private const int Rate = 16000;

    [AvaloniaFact]
    public async Task WithNoInterfaceACardIsImportedHeardComparedCircledAndDelivered()
    {
        using var server = new SoundServer();
        using var output = new Variables(server.Environment);
        using var profile = new TestProfile(isSetUp: false);
        profile.Change(session => session with { Encoder = new() { Kind = EncoderKind.Gashp } });
        foreach (int take in (int[])[1, 2, 3])
        {
            int frames = (take == 3 ? 30 : 1) * Rate;
            float[] voice = Signals.Noise(1, frames, seed: take)[0].ToArray();
            Write(
                profile[$"card/ZOOM000{take}.WAV"],
                Beside(
                    Fields.PlaneWave(RigLibrary.Load("tetra").Rig, Rate, Direction.FromDegrees(90, 0), voice)
                        .Microphones.Copy(.., ..frames),
                    Signals.Noise(1, frames, seed: 9),
                    Ltc($"10:0{take}:00:00", Rate, frames)),
                Rate,
                Bext(take * 60L * Rate),
                IXml("Tr1,Tr2,Tr3,Tr4,Tr5,Boom,Tr7", $"<SCENE>12A</SCENE><TAKE>{take}</TAKE>"));
        }

        using var user = new User(profile);
        await user.Until(() => user.Shell.Link is { EngineProcessId: not null, IsOpening: false });
        PlayerModel player = user.Shell.Takes.Player;

        await user.Click("Import a card…");
        await user.Reads("Choose one, or drop it on the window");
        await user.Drop(profile["card"]);
        await user.Choose("Rig that recorded it", RigLibrary.Load("a-format").Geometry.Name);
        await user.Click("Start the import");
        await user.Reads("say which they are, as in 1,2,3,4 under 'Microphones'.");
        await user.Choose("Rig that recorded it", RigLibrary.Load("tetra").Geometry.Name);
        await user.Click("Start the import");
        await user.Reads("as 12A-T003: 30.0 s, microphones on 1 to 5, Boom, timecode on 7.");
        await user.Click("Close the import");
        await user.Until(() => user.Shell.Takes is { Rows.Count: 3, Selected.Name: "12A-T003", Jobs.Activity: null });

        await user.Click("Play");
        await user.Until(
            () => player.Meters.Phones is [var left, var right] && left.RmsDb > Math.Max(-50, right.RmsDb + 3));
        await user.Click("Head orientation", across: 0.9);
        await user.Until(() => Math.Abs(player.Meters.Head.YawDegrees + 90) < 1);
        await user.Click("Hear linear");
        await user.Reads("PLAYING LINEAR");
        user.Press(PhysicalKey.E);
        await user.Reads("PLAYING GASHP");
        await user.Click("How to encode");
        await user.Choose("Encoder for files", "Linear");
        await user.CloseFlyout();
        await user.Click("Re-encode");
        await user.Reads("linear, order 2");
        await user.Reads("PLAYING LINEAR");
        await user.Choose("Version", "As recorded");
        await user.Reads("PLAYING GASHP");
        await user.Click("Pause");
        await user.Until(() => !user.Shell.Link.IsOnSpareOutput);

        await user.Click("Playback position", across: 0.25);
        await user.Click("Set the out point");
        await user.Click("Circle");
        await user.Choose("Takes to export", "Circled takes");
        user.NextPath = profile["delivery"];
        await user.Click("Export…");
        await user.Reads("Exported 1 of 1 take to delivery");
        user.NextPath = profile["report.csv"];
        await user.Click("Sound report as CSV");
        await user.Reads("Wrote report.csv");

        using var delivered = AudioReader.Open(Assert.Single(Directory.GetFiles(profile["delivery"])));
        Assert.StartsWith("12A-T003_v1_", Path.GetFileName(delivered.Paths[0]));
        Assert.Equal(7.5, delivered.Seconds, 0.1);
        Assert.Matches("^12A-T003,12A,3,yes,2026-05-01,10:03:00:00,.*Boom", File.ReadLines(user.NextPath).Last());
        Assert.Empty(user.Shell.Notices.Shown);
        Assert.Equal(EncoderKind.Gashp, user.Shell.Link.Settings.Encoder.Kind);
    }

    [AvaloniaFact]
    public async Task PlaybackAsksForHeadphonesAndGoesToTheComputersOutputWhenTheInterfaceIsUnplugged()
    {
        using var speakers = new SoundServer();
        using var output = new Variables(speakers.Environment);
        using var jack = new JackServer();
        using var profile = new TestProfile();
        profile.Change(session => session with
        {
            InputFile = null,
            Device = new() { Backend = AudioBackend.Jack, Device = jack.Name, Outputs = new int[11] },
        });
        using User user = await User.AtAsync(profile);
        await user.RecordAsync(1);
        await user.Click("Takes");
        await user.Reads("No headphone outputs are chosen");
        await user.Find<Button>("Outputs for playback");

        jack.Stop();
        await user.Reads("On the computer's own output");
        double played = 0;
        user.Shell.Link.Changed += () => played = Math.Max(played, user.Shell.Link.Playback?.PositionSeconds ?? 0);
        await user.Click("Play");

        await user.Until(() => played > 0.2);
    }

    [AvaloniaFact]
    public async Task ARecordingThatStandsInForTheDevicePlaysOnTheComputersOutput()
    {
        using var speakers = new SoundServer();
        using var output = new Variables(speakers.Environment);
        using var profile = new TestProfile();
        profile.Change(session => session with { SilentDemo = false });

        using User user = await User.AtAsync(profile);
        using var streams = new ChildProcess("pactl", ["list", "short", "sink-inputs"], speakers.Environment);

        Assert.Contains("48000Hz", streams.Finish().Output);
        Assert.Null(user.Shell.Takes.Player.Caution);
    }

    [AvaloniaFact]
    public async Task ReviewingAnotherFolderLeavesTheRecorderAlone()
    {
        using var profile = new TestProfile();
        using var day = new TempFolder();
        Released.CopyTo(day, "Set-*");
        Released.CopyTo(day, "Closed-*");
        using User user = await User.AtAsync(profile);
        TakesModel takes = user.Shell.Takes;
        await user.Click("Takes");
        user.NextPath = day.Path;
        await user.Click("Folder…");
        await user.Click("Set-T002");

        await user.Click("Playback position", across: 0.5);
        await user.Click("Set the in point");
        await user.Click("Zoom in");
        await user.Until(() => takes.Waveform.Outline is { Span.Length: 0.5, Peaks.Length: > 0 });
        await user.Click("Closed-T001");
        await user.Click("Set-T002");
        Assert.Equal(0.5, (await user.Find<WaveformView>("Playback position")).Kept.From, 0.01);

        await user.Click("How to encode");
        await user.Choose("Order for files", "First");
        await user.CloseFlyout();
        await user.Click("Re-encode");
        await user.Until(() => takes.Player.HasVersions);
        await user.Click("Rename");
        await user.Type("New number", "7");
        await user.Click("Rename the take");
        await user.Until(() => takes.Selected.Name == "Set-T007");
        await user.CloseFlyout();

        await user.Click("Project and roll");
        await user.Type("Number of the next take", "40");
        await user.Until(() => user.Status.NextTakeName == "Scene-T040");
        await user.CloseFlyout();
        await user.RecordAsync(0.1);

        TakeOnDisk renamed = TakeStore.Find(day["Set-T007"]);
        using var second = AudioReader.Open(renamed.Files.AmbixOf(2));
        Assert.Equal((2, 4), (renamed.First.PreferredVersion, second.Channels));
        Assert.Equal(0.175, renamed.KeptRange.Value.From, 0.005);
        Assert.Equal(profile.Preferences.Session.Encoder, user.Shell.Link.Settings.Encoder);
        Assert.True(File.Exists(profile.Take("Scene-T040").Json));
    }

    [AvaloniaFact]
    public async Task ATakeWhoseJsonIsLostIsRepairedAndOneThatIsBeingReencodedIsNotMoved()
    {
        using var profile = new TestProfile();
        using var day = new TempFolder();
        Released.CopyTo(day, "Set-*");
        Released.CopyTo(day, "Closed-*.wav");
        using User user = await User.AtAsync(profile);
        TakesModel takes = user.Shell.Takes;
        await user.Click("Takes");
        user.NextPath = day.Path;
        await user.Click("Folder…");

        await user.Reads("Repair, under Takes, can make it again");
        await user.Click("Repair the takes that cannot be listed");
        await user.Until(() => takes is { Rows.Count: 2, Unlisted: [] });

        await user.Click("Set-T002");
        await Task.WhenAll(takes.Jobs.ReencodeCommand.ExecuteAsync(null), takes.DiscardCommand.ExecuteAsync(null));
        Assert.Equal([1, 2], TakeStore.Find(day["Set-T002"]).Versions);
    }

    /// <summary>Sets some of the environment, for the engines that are started meanwhile.</summary>
    private sealed class Variables : IDisposable
    {
        private readonly Dictionary<string, string> _before;

        public Variables(IReadOnlyDictionary<string, string> values)
        {
            _before = values.Keys.ToDictionary(name => name, Environment.GetEnvironmentVariable);
            Set(values);
        }

        public void Dispose() => Set(_before);

        private static void Set(IEnumerable<KeyValuePair<string, string>> values) =>
            values.ToList().ForEach(pair => Environment.SetEnvironmentVariable(pair.Key, pair.Value));
    }
}
