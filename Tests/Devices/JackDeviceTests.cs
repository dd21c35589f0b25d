using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Tests.Devices;

/// <summary>A process can be the client of only one JACK server at a time, so these tests take turns.</summary>
[Collection("JACK")]
public sealed class JackDeviceTests
{
    private readonly BlockLog _log = new();

    [Fact]
    public void PortsHaveTheirFixedNamesAndAreWiredAsRequested()
    {
        using var server = new JackServer(inputs: 8, outputs: 4);
        using IAudioDevice device = _log.Start(Request(server) with { Inputs = [8, 1, 2, 6, 5], Outputs = [4, 3] });

        Assert.Equal(
            [
                .. Enumerable.Range(1, 5).Select(number => $"rtenc:in_{number}"),
                .. Enumerable.Range(0, 9).Select(acn => $"rtenc:ambi_{acn}"), "rtenc:phones_L", "rtenc:phones_R",
            ],
            server.Run("jack_lsp", "rtenc").Split('\n', StringSplitOptions.RemoveEmptyEntries));
        string wiring = server.Run("jack_lsp", "-c", "rtenc");
        Assert.Contains("rtenc:in_1\n   system:capture_8\nrtenc:in_2\n   system:capture_1\n", wiring);
        Assert.Contains("ambi_8\nrtenc:phones_L\n   system:playback_4\nrtenc:phones_R\n   system:playback_3", wiring);
        Assert.Equal((48_000, 256), (device.Format.SampleRate, device.Format.BlockFrames));
    }

    [Fact]
    public void AudioCrossesThePortsWithoutAllocating()
    {
        using var server = new JackServer();
        using IAudioDevice device = _log.Start(Request(server));

        server.Run("jack_connect", "rtenc:ambi_3", "rtenc:in_2");
        server.Run("jack_connect", "rtenc:phones_R", "rtenc:in_5");
        _log.WaitFor(60);

        Assert.Equal([0, BlockLog.LevelOf(3), 0, 0, BlockLog.LevelOf(10)], _log.Latest);
        Assert.Equal(0, _log.AllocatedBytes);
    }

    [Fact]
    public void OtherClientsAreToldTheLatency()
    {
        using var server = new JackServer();
        using IAudioDevice device = _log.Start(Request(server));

        device.ReportLatency(2000, 300);

        // The dummy driver's capture ports are one period late.
        Eventually.True(() => server.Run("jack_lsp", "-l", "ambi_0").Contains("capture latency = [ 2256 2256 ]"));
        Assert.Contains("capture latency = [ 556 556 ]", server.Run("jack_lsp", "-l", "phones_L"));
        Assert.Equal(256, device.Format.InputLatencySamples);
    }

    [Fact]
    public void ASmallInterfacePlaysTheHeadphonesAndLeavesInputsToOtherClients()
    {
        using var server = new JackServer(inputs: 2, outputs: 2);
        using IAudioDevice device = _log.Start(Request(server));

        Assert.Equal([0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2], device.Format.Outputs);
        Assert.Contains("2 capture ports for 5 microphones", device.Format.Warning);
    }

    [Fact]
    public void WhatTheServerCannotDoIsRefusedAndLeavesNoClient()
    {
        using var server = new JackServer();
        string Refusal(DeviceRequest request) =>
            Assert.Throws<InvalidInputException>(() => AudioDevices.Open(request)).Message;

        Assert.Contains("no input 9", Refusal(Request(server) with { Inputs = [1, 2, 3, 4, 9] }));
        Assert.Contains("no output 12", Refusal(Request(server) with { Outputs = [11, 12] }));
        Assert.Contains("48000 Hz, not 44100", Refusal(Request(server) with { SampleRate = 44_100 }));
        Assert.Contains("power of two", Refusal(Request(server) with { BlockFrames = 100 }));
        Assert.Contains("is not running", Refusal(Request(server) with { Device = "rtenc-test-absent" }));

        using IAudioDevice device = _log.Start(Request(server) with { BlockFrames = 512 });
        Assert.Equal(512, device.Format.BlockFrames);
        Assert.Contains("rtenc:in_1", server.Run("jack_lsp"));
    }

    [Fact]
    public void ALongerPeriodAsksForAResetThatKeepsTheConnections()
    {
        using var server = new JackServer();
        using (IAudioDevice device = _log.Start(Request(server)))
        {
            server.Run("jack_connect", "rtenc:ambi_0", "rtenc:in_1");
            server.Run("jack_bufsize", "1024");

            Assert.Equal(DeviceEndReason.Reset, device.WaitForEnd());
            _log.WaitFor(8);
            Assert.Equal(256, _log.LongestBlockFrames);
        }

        using IAudioDevice again = _log.Start(Request(server));
        Assert.Equal(1024, again.Format.BlockFrames);
        Assert.Contains("rtenc:ambi_0", server.Run("jack_lsp", "-c", "rtenc:in_1"));
    }

    [Fact]
    public void FreewheelingIsAGapAndNotAFloodOfSilence()
    {
        using var server = new JackServer();
        using IAudioDevice device = _log.Start(Request(server));

        server.Run("jack_freewheel", "y");
        int blocks = _log.Blocks;
        Thread.Sleep(200);
        Assert.InRange(_log.Blocks - blocks, 0, 1);

        int xruns = _log.Xruns;
        server.Run("jack_freewheel", "n");
        Eventually.True(() => _log.Xruns > xruns);
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public void AServerThatDiesIsLostAndCanBeJoinedAgain(string signal)
    {
        using var server = new JackServer();
        using (IAudioDevice device = _log.Start(Request(server)))
        {
            server.Stop(signal);
            Assert.Equal(DeviceEndReason.Lost, device.WaitForEnd());
        }

        Assert.Throws<InvalidInputException>(() => AudioDevices.Open(Request(server)));
        server.Start();
        using IAudioDevice again = _log.Start(Request(server));
        Assert.False(again.Ended.IsCompleted);
    }

    private static DeviceRequest Request(JackServer server) =>
        new() { Backend = AudioBackend.Jack, Device = server.Name };
}
