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

    [Fact]
    public async Task ADeviceWithoutThePanelFlagIsBadUsage()
    {
        using var error = new StringWriter();

        Assert.Equal(2, await Program.RunAsync(["devices", "--device", "Desk"], TextWriter.Null, error));
        Assert.Contains("add --panel", error.ToString());
    }
}
