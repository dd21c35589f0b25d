using System.Collections.Concurrent;
using System.Numerics.Tensors;
using System.Text.Json;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Live.Metering;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Tests.Pipeline;
using static RealtimeEncoder.Tests.Live.TestSession;
using static RealtimeEncoder.Tests.Signals;

namespace RealtimeEncoder.Tests.Live;

public sealed class LiveSessionTests : IDisposable
{
    private readonly TestSession _session = new();

    private LiveSession Live => _session.Live;

    public void Dispose() => _session.Dispose();

    [Fact]
    public async Task LostDeviceClosesTheTakeWholeAndRecordingResumesWhenItReturns()
    {
        Live.Start(record: true);
        AudioBuffer fed = _session.Feed(0.5);
        ManualDevice lost = _session.Device;
        _session.IsPluggedIn = false;
        lost.Pump.End(DeviceEndReason.Lost, "The interface was unplugged.");

        TakeResult first = _session.AwaitTake();
        Assert.Equal(TakeEnd.DeviceLost, first.EndReason);
        Assert.Equal(fed.All, AudioFiles.Read(first.Files.Mics).All);
        Assert.InRange(LevelDb(AudioFiles.Read(first.Files.Ambix)[0][^100..]), -35, 0);
        _session.AwaitNotice("The interface was unplugged.");
        Eventually.True(() => Live.CurrentStatus.State == SessionState.Reconnecting);
        Eventually.True(() => lost.IsDisposed);
        Assert.Throws<InvalidInputException>(() => Live.StartTake());

        _session.IsPluggedIn = true;
        _session.AwaitNotice("is back");
        fed = _session.Feed(0.25, seed: 2);
        TakeResult second = await _session.StopTakeAsync();
        Assert.Equal(fed.All, AudioFiles.Read(second.Files.Mics).All);
        Live.Dispose();
        Assert.Equal(0.85 * Rate, Live.CurrentStatus.Frames);
    }

    [Fact]
    public async Task FailureInTheCallbackEndsTheSessionWithItsTakeClosed()
    {
        Live.Start(record: true);
        _session.Feed(0.5);
        _session.Device.Pump.End(DeviceEndReason.Failed, "Audio processing failed.");

        Assert.Equal(DeviceEndReason.Failed, (await Live.Ended).Reason);
        Assert.All(_session.AwaitTake().Files.Audio(), path => Assert.Equal((8000, false), WaveRepair.Inspect(path)));
    }

    [Fact]
    public void NewOrderReopensTheStreamAndABadDeviceRestoresIt()
    {
        Live.Start();
        _session.Change(s => s with { Encoder = s.Encoder with { Order = AmbisonicOrder.First } });
        Assert.Equal(6, _session.Device.Pump.OutputChannels);

        Assert.Throws<InvalidInputException>(
            () => _session.Change(s => s with { Device = new() { Device = "Absent" } }));

        Assert.Null(Live.Settings.Device.Device);
        Assert.Equal(SessionState.Running, Live.CurrentStatus.State);
        Assert.InRange(LevelDb(_session.Device.Feed(Noise(5, 4000))[0]), -35, 0);
    }

    [Fact]
    public void SettingsThatWentThroughJsonDoNotReopenTheStream()
    {
        Live.Start(record: true);
        ManualDevice device = _session.Device;

        _session.Change(
            s => JsonSerializer.Deserialize<SessionSettings>(JsonSerializer.Serialize(s with { OutputGainDb = -3 })));

        Assert.Same(device, _session.Device);
        Assert.Equal(-3, Live.Settings.OutputGainDb);
    }

    [Fact]
    public void ClippingAndDeadInputsAreNamed()
    {
        _session.Live.Start();
        _session.Change(s => s with { Device = s.Device with { Inputs = [1, 2, 5, 6, 8] } });
        AudioBuffer microphones = Noise(5, 3 * Rate);
        microphones[1][500] = 1;
        microphones[3].Clear();

        _session.Device.Feed(microphones);

        _session.AwaitNotice("Microphone 2 is clipping");
        _session.AwaitNotice("Microphone 4 (input 6) is dead");
        Assert.Equal(
            [default, new(true), default, new(false, IncidentKind.DeadInput), default], Live.CurrentStatus.Inputs);
        Assert.Equal(2, _session.Notices.Count());
        Live.ClearClips();
        Assert.False(Live.CurrentStatus.Inputs[1].HasClipped);
    }

    [Fact]
    public void MetersShowThePeakAndRmsOfASine()
    {
        ConcurrentQueue<MeterReading> readings = [];
        using IDisposable failing = Live.Status.Subscribe(_ => throw new IOException("A display that has gone."));
        using IDisposable subscription = Live.Meters.Subscribe(readings.Enqueue);
        Live.Start();

        _session.Device.Feed(TestPipeline.Everywhere(Rate, n => 0.1 * double.SinPi(n / 40.0)));

        int earlier = readings.Count;
        Eventually.True(() => readings.Count > earlier + 1);
        MeterReading reading = readings.Last();
        Assert.Equal(-20, reading.Inputs[4].PeakDb, 0.01);
        Assert.Equal(-23.01, reading.Inputs[4].RmsDb, 0.01);
        Assert.Equal(-20, reading.Ambisonics[0].PeakDb, 0.3);
    }

    [Theory]
    [InlineData(95, 5)]
    [InlineData(-135, 45)]
    [InlineData(5, -65)]
    public void DirectionMapIsBrightestAtTheSource(double azimuth, double elevation)
    {
        AudioBuffer noise = Noise(1, 4000);
        var map = new DirectionMap(Rate);
        Assert.Equal(0, map.Draw().Max());

        map.Add(Listening.PlaneWave(azimuth, elevation, noise.Length, n => noise[0][n]), noise.Length);

        byte[] picture = map.Draw();
        int expected = ((int)(90 - elevation) / 10 * 36) + ((int)(180 - azimuth) / 10);
        Assert.Equal(expected, Array.IndexOf(picture, byte.MaxValue));
        Assert.InRange(picture.Count(cell => cell > 128), 1, 30);
    }

    [Fact]
    public async Task CaptureReturnsTheRawSamplesInOrder()
    {
        Live.Start();
        Task<AudioBuffer> capture = Task.Run(() => Live.Capture(0.5, null, CancellationToken.None));
        for (int fed = 0; !capture.IsCompleted; fed += 1600)
        {
            _session.Device.Feed(TestPipeline.Everywhere(1600, n => fed + n));
            await Task.Delay(10, TestContext.Current.CancellationToken);
        }

        float[] ramp = (await capture)[3].ToArray();
        Assert.Equal(Enumerable.Range((int)ramp[0], Rate / 2).Select(n => (float)n), ramp);
    }

    [Theory]
    [InlineData(16000, 9)]
    [InlineData(44100, 4)]
    public void PlaybackSeeksAndIsHeardOnTheHeadphonesAlone(int fileRate, int channels)
    {
        // A tone on the right for a second, which the seek passes over, and then on the left.
        AudioBuffer field =
            Listening.PlaneWave(90, 0, fileRate * 3 / 2, n => 0.2 * double.SinPi(2 * 1000.0 * n / fileRate));
        TensorPrimitives.Negate(field[1][..fileRate], field[1][..fileRate]);
        string path = AudioFiles.Write(_session.Folder["ambix.wav"], field.Copy(..channels, ..), fileRate);
        _session.Change(s => s with { Monitor = new MonitorSettings { Mode = MonitorMode.Solo } });
        Live.Start();

        Live.Play(new(path), fromSeconds: 1);

        List<float> left = [], right = [];
        Assert.Equal(new PlaybackStatus(path, 1, 1.5), Live.CurrentStatus.Playback);
        Eventually.True(() =>
        {
            AudioBuffer outputs = _session.Device.Feed(new AudioBuffer(5, 800));
            Assert.Equal(0, TensorPrimitives.MaxMagnitude<float>(outputs[0]));
            left.AddRange(outputs[9]);
            right.AddRange(outputs[10]);
            return Live.CurrentStatus.Playback is null;
        });
        int first = left.FindIndex(sample => Math.Abs(sample) > 0.02);
        int last = left.FindLastIndex(s => Math.Abs(s) > 0.02);
        Assert.InRange(last - first, 0.45 * Rate, double.MaxValue);
        Assert.InRange(LevelDb([.. left]) - LevelDb([.. right]), 3, 30);
    }

    [Fact]
    public void ThirdOrderFileIsHeardWholeWhileTheRecorderIsAtFirstOrderAndDirect()
    {
        var field = new AudioBuffer(16, Rate / 2);
        Noise(1, field.Length)[0].CopyTo(field[15]);
        string path = AudioFiles.Write(_session.Folder["ambix.wav"], field, Rate);
        Live.Start();
        _session.Change(s => s with
        {
            Encoder = s.Encoder with { Order = AmbisonicOrder.First },
            Monitor = new MonitorSettings { Mode = MonitorMode.Direct },
        });

        Live.Play(new(path), fromSeconds: 0);

        double loudestDb = double.MinValue;
        Eventually.True(() =>
        {
            loudestDb = Math.Max(loudestDb, LevelDb(_session.Device.Feed(new AudioBuffer(5, 800))[4]));
            return Live.CurrentStatus.Playback is null;
        });
        Assert.InRange(loudestDb, -35, -10);
    }

    [Fact]
    public async Task ASoloedExtraTrackIsPlayedAloneInBothEars()
    {
        using var session = new TestSession(auxiliary: new() { Tracks = [new(6, "Boom")] });
        session.Live.Start();
        session.Live.StartTake();
        AudioBuffer inputs = session.Feed(0.5);
        await session.StopTakeAsync();

        session.Live.Play(new(session.Folder["Scene-T001"]) { SoloTrack = 6 }, fromSeconds: 0);

        List<float> left = [], right = [];
        Eventually.True(() =>
        {
            AudioBuffer outputs = session.Device.Feed(new AudioBuffer(6, 800));
            left.AddRange(outputs[9]);
            right.AddRange(outputs[10]);
            return session.Live.CurrentStatus.Playback is null;
        });
        float[] heard = [.. left], boom = [.. inputs[5][4000..4100]];
        Assert.Equal(left, right);
        Assert.Contains(
            Enumerable.Range(0, heard.Length - boom.Length),
            start => LargestDifference(boom, heard.AsSpan(start, boom.Length)) < 1e-5);
    }
}
