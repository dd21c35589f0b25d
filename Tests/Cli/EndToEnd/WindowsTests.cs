using System.Runtime.InteropServices;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Tests.EndToEnd;

/// <summary>The win-x64 build under Wine, with the test ASIO driver installed.</summary>
public sealed class WindowsTests
{
    private static readonly Lazy<string> DriverFolder = new(InstallDriver);

    [Fact]
    public void TheTestsOfTheWindowsBackEndsPass()
    {
        using var server = new SoundServer("front-left,front-right,front-center,lfe,rear-left,rear-right");
        Dictionary<string, string> environment = new(server.Environment)
        {
            ["WINEPATH"] = DriverFolder.Value,

            // Otherwise the runtime crashes under Wine 8 when it frees the code that xunit generates.
            ["DOTNET_EnableWriteXorExecute"] = "0",
        };

        using ChildProcess tests = Wine.Start(Wine.PublishedFile("Windows.Tests.exe"), ["-noColor"], environment);

        Assert.Matches(@"Total: [1-9]\d+, Errors: 0, Failed: 0, Skipped: 0", tests.Succeed(limitSeconds: 400).Output);
    }

    [Fact]
    public void ANeuralTakeThroughAsioHasItsDirectionsAndEqualsEncode() => ThreeSounds.CheckTake(
        RecordThroughAsio,
        (from, to) => Rtenc(["encode", Wine.PathOf(from), Wine.PathOf(to), "--rig", ThreeSounds.Rig]));

    [Fact]
    public void DevicesListsTheDriversAndOpensAPanel()
    {
        Assert.Contains(
            "'Test Interface': 8 in, 12 out, 48000 Hz, buffer 256", Rtenc(["devices", "--backend", "asio"]));
        Assert.Contains("panel of 'Test Interface' is open", Rtenc(["devices", "--panel"]));
    }

    private static void RecordThroughAsio(TempFolder folder, int slowness)
    {
        int[] inputs = [7, 2, 8, 1, 4];
        AudioBuffer microphones = ThreeSounds.Microphones;
        float[] sockets = new float[8 * microphones.Length];
        foreach ((int microphone, int input) in inputs.Index())
        {
            Interleaving.Insert(microphones[microphone], 8, input - 1, sockets);
        }

        File.WriteAllBytes(folder["sockets.raw"], MemoryMarshal.AsBytes(sockets.AsSpan()));

        // Wine's threads have no real-time priority, so the driver's clock runs slow from the first try.
        Rtenc(
            ["live", "--rig", ThreeSounds.Rig, "--inputs", string.Join(',', inputs), "--duration", "2",
                "--record", Wine.PathOf(folder.Path), "--stats", Wine.PathOf(folder["stats.json"])],
            new()
            {
                ["TEST_ASIO"] = $"type=19 slowness={3 * slowness}",
                ["TEST_ASIO_INPUT"] = Wine.PathOf(folder["sockets.raw"]),
            });
    }

    private static string Rtenc(string[] arguments, Dictionary<string, string> environment = null)
    {
        _ = DriverFolder.Value;
        using ChildProcess rtenc = Wine.Rtenc(arguments, environment);
        return rtenc.Succeed(limitSeconds: 600).Output;
    }

    private static string InstallDriver()
    {
        string driver = NativeCode.ForWindows(
            "Tests/Windows/AsioDriver/driver.cpp", "test-asio.dll", "-lole32", "-luuid", "-ladvapi32");
        using ChildProcess register = Wine.Start("regsvr32", ["/s", Wine.PathOf(driver)]);
        register.Succeed();
        return Wine.PathOf(Path.GetDirectoryName(driver));
    }
}
