using System.Diagnostics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Engine.Speed;

/// <summary>Runs <c>rtenc encode</c> as a process of its own, for the figures that only a whole process has.</summary>
/// <param name="options">What follows the two paths on the command line.</param>
public sealed class EncodeTrial(int microphones, int sampleRate, IReadOnlyList<string> options) : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("rtenc-bench-");

    public (TimeSpan Elapsed, long PeakBytes) Run(double audioSeconds, CancellationToken cancel)
    {
        string input = Path.Combine(_folder.FullName, "in.wav"), output = Path.Combine(_folder.FullName, "out.wav");
        WriteNoise(input, (long)(audioSeconds * sampleRate));
        var clock = Stopwatch.StartNew();
        using Process child =
            Subprocess.StartRtenc(["encode", input, output, "--force", .. options], mayBeKilled: false);
        long peakBytes = 0;
        while (!child.WaitForExit(20))
        {
            peakBytes = Math.Max(peakBytes, MemoryOf(child));
            if (cancel.IsCancellationRequested)
            {
                Subprocess.Kill(child, Timeout.InfiniteTimeSpan);
            }
        }

        cancel.ThrowIfCancellationRequested();
        return child.ExitCode == 0
            ? (clock.Elapsed, peakBytes)
            : throw new InvalidOperationException(
                $"The trial of encode failed. {child.StandardError.ReadToEnd().Trim()}");
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private static long MemoryOf(Process process)
    {
        try
        {
            // macOS keeps no peak.
            process.Refresh();
            return Math.Max(process.PeakWorkingSet64, process.WorkingSet64);
        }
        catch (InvalidOperationException)
        {
            // It has just exited.
            return 0;
        }
    }

    private void WriteNoise(string path, long frames)
    {
        AudioBuffer noise = TrialSignals.Noise(microphones, sampleRate);
        using FileStream file = File.Create(path);
        var writer = new WaveWriter(file, new AudioFormat(sampleRate, microphones));
        while (writer.Frames < frames)
        {
            writer.Write(noise, 0, (int)Math.Min(noise.Length, frames - writer.Frames));
        }

        writer.Finish();
    }
}
