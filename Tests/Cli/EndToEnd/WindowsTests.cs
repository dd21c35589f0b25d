using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Tests.EndToEnd;

/// <summary>The win-x64 build under Wine or on Windows itself, with the test ASIO driver installed.</summary>
public sealed class WindowsTests
{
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

    [Fact]
    public void ADriverThatCrashesIsListedAndTakesNothingWithIt() => Assert.Contains(
        "'Test Interface' crashes", Rtenc(["devices", "--backend", "asio"], new() { ["TEST_ASIO"] = "crash=1" }));

    [Fact]
    public void ATrialFindsTheTrueRateOfADriverThatMisstatesIt()
    {
        TestAsioDriver.Install();
        using ChildProcess trial = Wine.Rtenc(
            ["doctor", "--trial", "--seconds", "4", "--device", "Interface"],
            new Dictionary<string, string> { ["TEST_ASIO"] = "trueRate=44100" });

        string report = Regex.Replace(trial.Finish(limitSeconds: 600).Output, @"\s+", " ");

        Assert.Equal(1, trial.ExitCode);
        Assert.Matches(@"rate 4[34]\d{3} Hz by the computer's clock; the device says 48000 Hz", report);
        Assert.Matches("Not ready:.* the sample rate is not the stated one", report);
    }

    [Fact]
    public void WithAnOldVisualCppRuntimeTheTakeIsLinearAndTheUserIsToldWhatToInstall()
    {
        Needs.That(OperatingSystem.IsLinux(), "Only Wine can be made to load another Visual C++ runtime.");
        using var folder = new TempFolder();
        string Tool(string name) => Needs.Program($"x86_64-w64-mingw32-{name}", "g++-mingw-w64-x86-64-win32");
        string source = Path.Combine(Repository.Root, "Tests", "Windows", "OldRuntime", "version.rc");
        ChildProcess.Run(Tool("windres"), "--preprocessor=cat", source, folder["version.o"]);
        ChildProcess.Run("cp", "-r", Path.GetDirectoryName(Wine.PublishedFile("rtenc.exe")), folder["app"]);
        ChildProcess.Run(Tool("g++"), "-shared", "-static", folder["version.o"], "-o", folder["app/msvcp140.dll"]);
        TestAsioDriver.Install();

        using ChildProcess live = Wine.Start(
            folder["app/rtenc.exe"],
            ["live", "--rig", "tetra", "--device", "Interface", "--duration", "0.2",
                "--record", Wine.PathOf(folder.Path)],
            new Dictionary<string, string> { ["WINEDLLOVERRIDES"] = "msvcp140=native;mshtml,winemenubuilder.exe=" });

        Assert.Matches("linear encoder runs.*version 14.29.*Visual C\\+\\+ Redistributable", live.Succeed().Error);
        Assert.Equal(9600, AudioFiles.Read(folder["Scene-T001_ambix.wav"]).Length);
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

        Rtenc(
            ["live", "--rig", ThreeSounds.Rig, "--inputs", string.Join(',', inputs), "--duration", "2",
                "--record", Wine.PathOf(folder.Path), "--stats", Wine.PathOf(folder["stats.json"])],
            new()
            {
                ["TEST_ASIO"] = slowness == 1 ? "type=19" : $"type=19 slowness={slowness}",
                ["TEST_ASIO_INPUT"] = Wine.PathOf(folder["sockets.raw"]),
            });
    }

    private static string Rtenc(string[] arguments, Dictionary<string, string> environment = null)
    {
        TestAsioDriver.Install();
        using ChildProcess rtenc = Wine.Rtenc(arguments, environment);
        return rtenc.Succeed(limitSeconds: 600).Output;
    }
}
