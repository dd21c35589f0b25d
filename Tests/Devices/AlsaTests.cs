using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Tests.Devices;

/// <summary>The system back end on Linux, through ALSA's library to a sound server's loop.</summary>
public sealed class AlsaTests : IDisposable
{
    private static readonly DeviceRequest Request = new()
    {
        Backend = AudioBackend.System,
        Device = "loop",
        Inputs = [6, 1, 2, 3, 5],
        AmbisonicChannels = 4,
        Outputs = [1, 2, 3, 4, 5, 6],
    };

    private readonly SoundServer _server = new();
    private readonly BlockLog _log = new();

    public AlsaTests()
    {
        foreach ((string name, string value) in _server.Environment)
        {
            NativeEnvironment.Set(name, value);
        }
    }

    public void Dispose() => _server.Dispose();

    [Fact]
    public void EachOutputComesBackOnItsOwnInputWithoutAllocating()
    {
        using IAudioDevice device = _log.Start(Request);

        int[] outputs = [5, 0, 1, 2, 4];
        Eventually.True(() => _log.Latest.SequenceEqual(outputs.Select(BlockLog.LevelOf)));
        _log.WaitFor(40);
        Assert.Equal(0, _log.AllocatedBytes);
        Assert.Contains("is a sound server", device.Format.Warning);
    }

    [Fact]
    public void PlaybackAloneIsHeardOnTheDefaultOutput()
    {
        using IAudioDevice listener = _log.Start(Request with { Outputs = [0, 0] });
        using IAudioDevice player = new BlockLog().Start(
            new DeviceRequest { Backend = AudioBackend.System, Inputs = [], AmbisonicChannels = 0 });

        Assert.Equal("default", player.Format.Name);
        Eventually.True(() => _log.Latest.AsSpan(1, 2).SequenceEqual([BlockLog.LevelOf(0), BlockLog.LevelOf(1)]));
    }

    [Fact]
    public void ADeviceThatVanishesIsLostAndOpensAgainWhenItReturns()
    {
        using (IAudioDevice device = _log.Start(Request))
        {
            _server.Stop();
            Assert.Equal(DeviceEndReason.Lost, device.WaitForEnd());
        }

        Assert.Throws<InvalidInputException>(() => AudioDevices.Open(Request));
        Assert.Contains("no sound device", AudioDevices.List(AudioBackend.System).Problem);
        _server.Start();
        using IAudioDevice again = _log.Start(Request);
        Assert.Equal(["default", "Loop"], AudioDevices.List(AudioBackend.System).Devices.Select(one => one.Name));
    }
}
