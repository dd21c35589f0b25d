using System.Text.RegularExpressions;
using RealtimeEncoder.Cli;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Tests.Commands;

public sealed class TrialCommandTests
{
    [Fact]
    public async Task ATrialNamesADeadInputAndItsReportNamesNoPath()
    {
        using var folder = new TempFolder();
        AudioBuffer inputs = Signals.Noise(5, 16_000, deviation: 0.01);
        inputs[2].Clear();
        AudioFiles.Write(folder["private.wav"], inputs, 16_000);

        int exitCode = await Program.RunAsync(
            ["doctor", "--trial", "--seconds", "3", "--input", folder["private.wav"], "--report", folder["trial.txt"]],
            TextWriter.Null,
            TextWriter.Null);

        string report = Regex.Replace(File.ReadAllText(folder["trial.txt"]), " +", " ");
        Assert.Equal(1, exitCode);
        Assert.Matches(@"input 1 Peak -2\d\.\d, RMS -(39\.9|40\.[01]), noise -40\.\d dBFS", report);
        Assert.Matches(@"load cpu \(one core\): \d+% of real time", report);
        Assert.Matches("verdict Not ready: .*input 3 is silent", report);
        Assert.DoesNotContain("private", report);
        Assert.DoesNotContain(Path.GetTempPath(), report);
    }
}
