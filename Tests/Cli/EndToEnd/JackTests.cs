using RealtimeEncoder.Engine.Devices;

namespace RealtimeEncoder.Tests.EndToEnd;

[Collection("JACK")]
public sealed class JackTests
{
    private const int HalfPeriodMs = 10;

    private static readonly string Rtenc = Path.Combine(AppContext.BaseDirectory, "rtenc");

    [Fact]
    public void ANeuralTakeOfAnotherClientHasItsDirectionsAndEqualsEncode()
    {
        using var server = new JackServer(period: 1024);
        using var folder = new TempFolder();
        using var live = new ChildProcess(
            Rtenc,
            ["live", "--rig", ThreeSounds.Rig, "--backend", "jack",
                "--record", folder.Path, "--stats", folder["stats.json"]],
            server.Environment);
        Eventually.True(() => live.HasExited || server.Run("jack_lsp", "-c", "phones_R").Contains("system:"));
        Assert.False(live.HasExited, live.Error);

        Feed(server);
        live.Signal("TERM");
        live.Succeed();

        ThreeSounds.CheckTake(folder, (from, to) =>
            ChildProcess.Run(Rtenc, "encode", from, to, "--rig", ThreeSounds.Rig));
    }

    [Fact]
    public void DevicesListsTheServerOrSaysThatThereIsNone()
    {
        using var server = new JackServer(inputs: 6, outputs: 2);
        string List()
        {
            using var devices = new ChildProcess(Rtenc, ["devices", "--backend", "jack"], server.Environment);
            Assert.Empty(devices.Succeed().Error);
            return devices.Output;
        }

        Assert.Contains($"'{server.Name}': 6 in, 2 out, 48000 Hz, buffer 256", List());
        server.Stop();
        Assert.Contains("is not running", List());
    }

    /// <summary>
    /// Plays the microphones from this process, which the server names "rtenc-01", and then some silence.
    /// </summary>
    private static void Feed(JackServer server)
    {
        int position = -1;
        using IAudioDevice feeder = AudioDevices.Open(
            new DeviceRequest { Backend = AudioBackend.Jack, Device = server.Name, Inputs = [], Outputs = [0, 0] });
        int length = ThreeSounds.Microphones.Length;
        feeder.Start((in DeviceBlock block) =>
        {
            // After a slow cycle the server starts the next at once, which would leave the network no time between.
            Thread.Sleep(HalfPeriodMs);
            if (Volatile.Read(ref position) is >= 0 and int from)
            {
                for (int microphone = 0; microphone < 5 && from < length; microphone++)
                {
                    ThreeSounds.Microphones[microphone][from..Math.Min(length, from + block.Frames)]
                        .CopyTo(block.Output(microphone));
                }

                Volatile.Write(ref position, from + block.Frames);
            }
        });
        for (int microphone = 0; microphone < 5; microphone++)
        {
            server.Run("jack_connect", $"rtenc-01:ambi_{microphone}", $"rtenc:in_{microphone + 1}");
        }

        Volatile.Write(ref position, 0);
        Eventually.True(() => Volatile.Read(ref position) > length + (ThreeSounds.Rate / 4));
    }
}
