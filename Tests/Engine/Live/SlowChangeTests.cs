using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Engine.Remote;
using static RealtimeEncoder.Tests.Live.TestSession;

namespace RealtimeEncoder.Tests.Live;

/// <summary>What a user does while a change of settings is held up in a load, until the test lets it go on.</summary>
public sealed class SlowChangeTests : IDisposable
{
    private readonly TestSession _session = new();
    private readonly ManualResetEventSlim _loading = new(), _loaded = new();
    private Task _change = Task.CompletedTask;

    public SlowChangeTests() => Live.Start();

    private LiveSession Live => _session.Live;

    public void Dispose()
    {
        _loaded.Set();
        _session.Dispose();
    }

    [Theory]
    [InlineData("HRTF", false)]
    [InlineData("model", false)]
    [InlineData("HRTF", true)]
    [InlineData("model", true)]
    public async Task TakeAndMarkerLieWhereTheyWerePressed(string load, bool needsNewStream)
    {
        _session.OnLoadingHrtf = _session.OnLoadingNetwork = Hold;
        Begin(s => s with
        {
            Monitor = s.Monitor with { SofaPath = load == "HRTF" ? "own.sofa" : null },
            Encoder = s.Encoder with
            {
                Kind = load == "model" ? EncoderKind.Neural : EncoderKind.Linear,
                Order = needsNewStream ? AmbisonicOrder.First : AmbisonicOrder.Second,
            },
        });

        _session.Feed(0.2);
        Live.StartTake();
        AudioBuffer fed = _session.Feed(0.3, seed: 2);
        Live.AddMarker();
        Assert.False(_change.IsCompleted);
        _loaded.Set();
        Exception refusal = await Record.ExceptionAsync(() => _change);
        TakeResult take = await _session.StopTakeAsync();

        Assert.Equal(fed.All, AudioFiles.Read(take.Files.Mics).All);
        Assert.Equal(fed.Length - 1, Assert.Single(take.Parts[0].Markers).Frame);
        Assert.Equal(needsNewStream ? true : null, refusal?.Message.Contains("locked during a take"));
        Assert.Equal(AmbisonicOrder.Second, Live.Settings.Encoder.Order);
        Assert.Equal((null, EncoderKind.Linear), (take.Parts[0].Hrtf, take.Parts[0].Encoder.Kind));
    }

    [Fact]
    public async Task MetersRunAndALostDeviceClosesItsTakeMeanwhile()
    {
        int readings = 0;
        using IDisposable meters = Live.Meters.Subscribe(_ => readings++);
        Live.StartTake();
        _session.OnLoadingHrtf = Hold;
        Begin(s => s with { Monitor = s.Monitor with { SofaPath = "own.sofa" } });

        int before = readings;
        AudioBuffer fed = _session.Feed(0.2);
        Eventually.True(() => readings > before + 1);
        _session.Device.Pump.End(DeviceEndReason.Reset, "The driver asked to be restarted.");

        Assert.Equal(fed.All, AudioFiles.Read(_session.AwaitTake().Files.Mics).All);
        Assert.False(_change.IsCompleted);
        _loaded.Set();
        _session.Await<DeviceBack>();
        Assert.Equal("own.sofa", (await _session.StopTakeAsync()).Parts[0].Hrtf);
    }

    [Fact]
    public async Task RecordWhileTheDeviceIsClosedBeginsWithItsFirstSampleAndSaysSo()
    {
        _session.OnOpeningDevice = Hold;
        Begin(s => s with { Encoder = s.Encoder with { Order = AmbisonicOrder.First } });

        Live.StartTake();
        _loaded.Set();
        await _change;
        AudioBuffer fed = _session.Feed(0.2);

        TakeResult take = await _session.StopTakeAsync();
        Assert.Equal(fed.All, AudioFiles.Read(take.Files.Mics).All);
        Assert.EndsWith(take.Files.Name, _session.Await<TakeStartedLate>().Take);
    }

    [Fact]
    public async Task ATakeThatIsStoppedBeforeItsDeviceIsOpenSaysThatNothingWasRecorded()
    {
        _session.OnOpeningDevice = Hold;
        Begin(s => s with { Encoder = s.Encoder with { Order = AmbisonicOrder.First } });

        Live.StartTake();

        Assert.Null(await Live.StopTakeAsync());
        _session.Await<TakeNeverBegan>();
        Assert.Empty(Directory.GetFiles(_session.Folder.Path));
    }

    [Fact]
    public void AChangeThatFailsInOnePartLeavesEveryPartAsItWas()
    {
        string chain = _session.Folder["chain.json"];
        File.WriteAllText(chain, """{ "version": 1, "plugins": [] }""");
        SessionSettings before = Live.Settings;
        SessionSettings quiet = before with { OutputsMuted = true, Monitor = before.Monitor with { Muted = true } };

        Assert.Throws<InvalidInputException>(() => Live.Apply(quiet with
        {
            ChainPath = chain,
            Encoder = before.Encoder with { Kind = EncoderKind.Neural, Options = new() { Steps = 3 } },
        }));
        Assert.Throws<InvalidInputException>(() => Live.Apply(quiet with { ChainPath = chain + ".missing" }));

        Assert.Equal((before, null), (Live.Settings, Live.Plugins.ChainPath));
        AudioBuffer outputs = _session.Device.Feed(Signals.Noise(5, Rate / 2));
        Assert.InRange(Signals.LevelDb(outputs[0][^2000..]), -35, 0);
        Assert.InRange(Signals.LevelDb(outputs[10][^2000..]), -35, 0);
    }

    [Fact]
    public async Task TheWindowsTransportOvertakesItsChangeAndBringsItsOwnSlate()
    {
        ManualDevice device = null;
        var services = new SessionServices
        {
            OpenDevice = asked => device = new ManualDevice(asked, Rate, 160),
            LoadHrtf = (_, _) =>
            {
                Hold();
                return Hrtf.Kemar;
            },
        };
        var pipe = new EnginePipe(_session.Folder["profile"]);
        Task engine = Task.Factory.StartNew(
            () => EngineServer.Run(pipe, services, CancellationToken.None), TaskCreationOptions.LongRunning);
        EngineClient window = null;
        Eventually.True(() => (window = EngineClient.TryAttach(pipe, _ => { })) is not null);
        SessionSettings settings = Live.Settings;
        await window.SendAsync(new Configure(settings));
        Task change = window.SendAsync(new Configure(settings with { Monitor = new() { SofaPath = "own.sofa" } }));
        Eventually.True(() => _loading.IsSet);

        await window.SendAsync(new StartTake(settings.Recorder with { Scene = "Typed" }));
        device.Feed(Signals.Noise(5, 3000));
        await window.SendAsync(new AddMarker());
        device.Feed(Signals.Noise(5, 1000));
        await window.SendAsync(new StopTake("A dog"));

        Assert.False(change.IsCompleted);
        _loaded.Set();
        await change;
        window.Dispose();
        await engine;
        TakeInfo take = TakeJson.Read(_session.Folder["Typed-T001.json"]);
        Assert.Equal((4000, 2999, "A dog"), (take.Frames, Assert.Single(take.Markers).Frame, take.Note));
    }

    [Fact]
    public async Task ASwitchOfEncoderWithinThePreRecordTimeIsFlagged()
    {
        _session.Feed(0.5);
        _session.Change(s => s with { Encoder = s.Encoder with { Kind = EncoderKind.Gashp } });
        _session.Feed(0.25);
        Live.StartTake(Live.Settings.Recorder with { PreRecordSeconds = 1 });

        TakeResult take = await _session.StopTakeAsync();

        Assert.Equal(EncoderKind.Linear, take.Parts[0].Encoder.Kind);
        Assert.StartsWith("Switched to gashp", Assert.Single(TakeSummary.Read(take.Files).Flags()));
    }

    /// <summary>The encoder is then still working on input from before the take.</summary>
    [Fact]
    public async Task ASwitchOfEncoderJustAfterThePressIsFlagged()
    {
        _session.Feed(0.5);
        Live.StartTake();
        _session.Change(s => s with { Encoder = s.Encoder with { Kind = EncoderKind.Gashp } });
        _session.Feed(0.25);

        TakeResult take = await _session.StopTakeAsync();

        Assert.Equal(["Switched to gashp for 0.25 s"], TakeSummary.Read(take.Files).Flags());
    }

    [Fact]
    public async Task ASwitchOfEncoderThatIsUndoneAtOnceIsNotFlagged()
    {
        Live.StartTake();
        _session.Feed(0.25);
        _session.Change(s => s with { Encoder = s.Encoder with { Kind = EncoderKind.Gashp } });
        _session.Change(s => s with { Encoder = s.Encoder with { Kind = EncoderKind.Linear } });

        Assert.Empty(TakeSummary.Read((await _session.StopTakeAsync()).Files).Flags());
    }

    /// <summary>The limit only keeps a session that does wait from hanging the test.</summary>
    private void Hold()
    {
        _loading.Set();
        _loaded.Wait(TimeSpan.FromSeconds(30));
    }

    private void Begin(Func<SessionSettings, SessionSettings> change)
    {
        _change = Task.Factory.StartNew(() => _session.Change(change), TaskCreationOptions.LongRunning);
        Eventually.True(() => _loading.IsSet);
    }
}
