using RealtimeEncoder.Cli;

namespace RealtimeEncoder.Tests.Commands;

public sealed class DeviceCommandTests
{
    [Fact]
    public void DoctorNamesWhatIsMissingWithItsRemedyAndStillPasses()
    {
        using var server = new SoundServer();
        Dictionary<string, string> environment =
            new(server.Environment) { ["JACK_DEFAULT_SERVER"] = "rtenc-test-absent" };

        using var doctor = new ChildProcess(Path.Combine(AppContext.BaseDirectory, "rtenc"), ["doctor"], environment);

        string report =
            string.Join(' ', doctor.Succeed().Output.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
        Assert.Empty(doctor.Error);
        Assert.Contains("'rtenc-test-absent' is not running; start it", report);
        Assert.Matches(@"model diffm2a@\w+ runs", report);
        Assert.Contains("'Loop':", report);
        Assert.Contains("cuda Not available: it is not in this build; build with -p:Compute=cuda", report);
    }

    [Theory]
    [InlineData("live --rig tetra --backend system --device Loop", true)]
    [InlineData("demo", false)]
    public void OnlyRealMicrophonesGetTheWarningOfFeedback(string command, bool warns)
    {
        using var server = new SoundServer();
        using var folder = new TempFolder();

        using var session = new ChildProcess(
            Path.Combine(AppContext.BaseDirectory, "rtenc"),
            [.. command.Split(' '), "--encoder", "linear", "--record", folder["takes"]],
            server.Environment);

        Eventually.True(() => session.HasExited || session.Output.Contains("Recording ", StringComparison.Ordinal));
        Assert.Contains("The headphones are on outputs 1 and 2", session.Output);
        Assert.Equal(warns, session.Output.Contains("will howl", StringComparison.Ordinal));
    }

    [Fact]
    public async Task ADeviceWithoutThePanelFlagIsBadUsage()
    {
        using var error = new StringWriter();

        Assert.Equal(2, await Program.RunAsync(["devices", "--device", "Desk"], TextWriter.Null, error));
        Assert.Contains("add --panel", error.ToString());
    }
}
