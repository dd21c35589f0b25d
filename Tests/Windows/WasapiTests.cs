using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Tests.Devices;

namespace RealtimeEncoder.Tests.Windows;

/// <summary>Wine's WASAPI on the devices of <see cref="SoundServer"/>.</summary>
public sealed class WasapiTests
{
    private static readonly DeviceRequest Request = new() { Backend = AudioBackend.System, Device = "Loop" };

    [Fact]
    public void EachOutputComesBackOnItsOwnInputWithoutAllocating()
    {
        var log = new BlockLog();
        using IAudioDevice device =
            log.Start(Request with { Inputs = [6, 1, 2, 3, 5], AmbisonicChannels = 4, Outputs = [1, 2, 3, 4, 5, 6] });

        int[] outputs = [5, 0, 1, 2, 4];
        Eventually.True(() => log.Latest.SequenceEqual(outputs.Select(BlockLog.LevelOf)));
        log.WaitFor(40);
        Assert.Equal(0, log.AllocatedBytes);
        Assert.Equal((48_000, 528), (device.Format.SampleRate, log.LongestBlockFrames));
    }

    [Fact]
    public void MicrophonesAreNeverResampled() => Assert.Contains(
        "is set to 48000 Hz, not 44100 Hz",
        Assert.Throws<InvalidInputException>(() => AudioDevices.Open(Request with { SampleRate = 44_100 })).Message);
}
