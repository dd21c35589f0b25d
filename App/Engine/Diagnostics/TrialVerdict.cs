using System.Numerics;
using System.Text.RegularExpressions;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Text;
using static System.FormattableString;

namespace RealtimeEncoder.Engine.Diagnostics;

/// <summary>Puts a trial's measurements into words, and judges them.</summary>
internal static partial class TrialVerdict
{
    /// <summary>One late frame in a thousand is about two in a trial, which any computer may have.</summary>
    private const double MaxLateShare = 0.001;

    /// <summary>A period should be this many times what a slow callback needs.</summary>
    private const double Margin = 1.5;

    private const int MinBuffer = 64, MaxBuffer = 2048;

    /// <summary>No preamplifier is this quiet.</summary>
    private const double SilentDb = -120;

    public static TrialReport Of(TrialMeasurements measured)
    {
        DeviceFormat device = measured.Status.Device;
        int buffer = SuggestBuffer(measured);
        string[] faults = [.. Faults(measured)];
        Finding[] findings =
        [
            .. Stream(measured),
            .. measured.Inputs.Select(input => new Finding($"input {input.Channel}", Describe(input.Levels))),
            .. Network(measured),
            .. measured.Notices.Select(text => new Finding("warning", text)),
            new("buffer", buffer == device.BlockFrames ? $"Keep {buffer} samples."
                : buffer > device.BlockFrames ? $"Choose {buffer} samples."
                : $"{buffer} samples should do too, for less delay; run the trial again with that."),
            faults.Length == 0
                ? new("verdict", "Ready to record.")
                : new("verdict", $"Not ready: {string.Join("; ", faults)}.", Severity.Fault),
        ];
        return new TrialReport(
            [.. findings.Select(finding => finding with { Text = WithoutPaths(finding.Text, measured.Paths) })],
            faults.Length == 0);
    }

    private static bool HasLostAudio(TrialMeasurements measured) =>
        measured.Status.Xruns > 0 || measured.Timing?.LostSeconds > 0;

    private static IEnumerable<Finding> Stream(TrialMeasurements measured)
    {
        (SessionStatus status, DeviceFormat device) = (measured.Status, measured.Status.Device);
        string name = device.Backend == AudioBackend.File ? "A recording" : $"'{device.Name}'";
        yield return new("device", Invariant($"{name} ({device.Backend}), buffer {device.BlockFrames}, ")
            + Invariant($"recorded for {(double)status.Frames / device.SampleRate:0.0} s."));
        if (measured.Timing is { } timing)
        {
            yield return new("rate", Invariant(
                $"{timing.SampleRate:0} Hz by the computer's clock; the device says {device.SampleRate} Hz."));
            yield return new("jitter", Invariant($"Callbacks come {1e3 * timing.MedianJitter:0.00} ms late ")
                + Invariant($"(median), and 99.9% within {1e3 * timing.HighJitter:0.00} ms. 99.9% take at most ")
                + Invariant($"{1e3 * timing.HighBusy:0.00} ms, in a period of ")
                + Invariant($"{1e3 * device.BlockFrames / device.SampleRate:0.00} ms."));
        }

        double lostMs = 1e3 * measured.Timing?.LostSeconds ?? 0;
        yield return new("lost audio", Invariant($"{status.Xruns} xruns, {lostMs:0} ms missing by the computer's ")
            + $"clock, {status.DroppedFrames} samples lost to the disk.");
    }

    private static string Describe(InputLevels levels) => levels.PeakDb <= SilentDb
        ? "Silent."
        : Invariant($"Peak {levels.PeakDb:0.0}, RMS {levels.RmsDb:0.0}, noise {levels.NoiseDb:0.0} dBFS.");

    private static IEnumerable<Finding> Network(TrialMeasurements measured)
    {
        SessionStatus status = measured.Status;
        yield return new("network", status.Compute is null
            ? "It did not run in the take."
            : $"{status.LateBlocks} of {status.Blocks} frames were late on {status.Compute}.");
        foreach (ProviderLoad provider in measured.Providers)
        {
            yield return new("load", provider.Failure is { } failure
                ? $"{provider.Name} failed. {failure}"
                : Invariant($"{provider.Name}: {100 * provider.Load:0}% of real time, and 99% of frames within ")
                    + Invariant($"{provider.SlowFrame.TotalMilliseconds:0.0} ms."));
        }
    }

    private static IEnumerable<string> Faults(TrialMeasurements measured)
    {
        SessionStatus status = measured.Status;
        IEnumerable<string> Inputs(Func<InputLevels, int, bool> fails, string fault) =>
            measured.Inputs.Where((input, index) => fails(input.Levels, index)).Select(input => input.Channel)
                .ToArray() switch
            {
                [] => [],
                [int one] => [$"input {one} is {fault}"],
                var several => [$"inputs {string.Join(", ", several)} are {fault}"],
            };

        (bool Holds, string Text)[] faults =
        [
            (measured.WasInterrupted || measured.Timing is null, "the device did not run to the end"),
            (Math.Abs((measured.Timing?.SampleRate / status.Device.SampleRate) - 1 ?? 0) > ClockWatch.RateTolerance,
                "the sample rate is not the stated one, so check the device's clock source"),
            (HasLostAudio(measured), "audio was lost, so choose a longer buffer and close other programs"),
            (status.DroppedFrames > 0, "the disk stalled"),
            (status.LateBlocks > MaxLateShare * status.Blocks,
                "the network was late, so close other programs, or record with the linear encoder and encode later"),
        ];
        return faults.Where(fault => fault.Holds).Select(fault => fault.Text)
            .Concat(Inputs(
                (levels, index) => levels.PeakDb <= SilentDb
                    || status.Inputs.ElementAtOrDefault(index).Fault == IncidentKind.DeadInput,
                "silent"))
            .Concat(Inputs((_, index) => status.Inputs.ElementAtOrDefault(index).HasClipped, "clipping"));
    }

    /// <summary>Never less than half the present size, since a device behaves differently at another.</summary>
    private static int SuggestBuffer(TrialMeasurements measured)
    {
        (int present, int rate) = (measured.Status.Device.BlockFrames, measured.Status.Device.SampleRate);
        double needed = Margin * rate * (measured.Timing?.HighJitter + measured.Timing?.HighBusy ?? double.NaN);
        int roomy = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(needed, MaxBuffer));
        return HasLostAudio(measured) ? Math.Max(present, Math.Min(2 * present, MaxBuffer))
            : needed > present ? Math.Max(present, roomy)
            : needed <= present / 2.0 && present / 2 >= MinBuffer ? present / 2
            : present;
    }

    /// <summary>Leaves only the last part of each path, which names no user or folder.</summary>
    private static string WithoutPaths(string text, IEnumerable<string> known)
    {
        string[] folders = [.. known, Environment.GetFolderPath(Environment.SpecialFolder.UserProfile)];
        text = folders.Where(path => path.Length > 1)
            .Aggregate(text, (shorter, path) => shorter.Replace(path, "...", StringComparison.OrdinalIgnoreCase));
        return Folders().Replace(text, ".../");
    }

    [GeneratedRegex(@"(?<![\w.])(\.{3}|[A-Za-z]:)?([\\/][^\\/'\n]+(?=[\\/]))+[\\/]")]
    private static partial Regex Folders();
}
