using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;

namespace RealtimeEncoder.Engine.Live;

/// <summary>Adds the recorder's part to the status, and turns what befalls a take into notices.</summary>
internal sealed class RecorderWatch(Recorder recorder, SessionEvents events)
{
    public const double LowDiskSeconds = 300;

    private SessionStatus? _before;

    /// <summary>Completes a stream's status, and tells the user of what has gone wrong since the last look.</summary>
    public SessionStatus Look(SessionStatus stream, SessionState state, SessionSettings settings)
    {
        int rate = stream.Device.SampleRate;
        int inputs = settings.Rig.Geometry.Microphones.Length + settings.Auxiliary.Tracks.Count;
        long bytesPerSecond = settings.Recorder.BytesPerSecond(inputs, settings.Encoder.Order, rate);
        SessionStatus now = stream with
        {
            State = state,
            DroppedFrames = recorder.DroppedFrames,
            NextTakeName = recorder.NextName,
            RemainingSeconds = (double?)recorder.FreeBytes / bytesPerSecond,
            Take = recorder.Current is { } take ? StatusOf(take, rate) : null,
        };
        Warn(_before, now);
        return _before = now;
    }

    public void ReportClosedTakes()
    {
        ReportAlarms();
        while (recorder.Collect() is { } take)
        {
            ReportAlarms();
            events.Post(take);
            foreach (Notice notice in About(take))
            {
                events.Post(notice);
            }
        }
    }

    private static TakeStatus StatusOf(Take take, int sampleRate) =>
        new(take.Files.Name, (double)take.Frames / sampleRate, take.MarkerCount, take.HasClipped, take.DroppedFrames);

    /// <summary>How a take ended, and whatever its editor must know.</summary>
    private static IEnumerable<Notice> About(TakeResult take)
    {
        string name = Path.Combine(take.Files.Folder, take.Files.Name);
        string length = $"{take.Seconds:0.0} s{(take.Parts.Count > 1 ? $" in {take.Parts.Count} parts" : "")}";
        yield return take switch
        {
            { EndReason: TakeEnd.DiskFull } => new(
                NoticeLevel.Error,
                $"The disk is full, so {name} was closed after {length}; make room or record to another folder."),
            { Failure: { } failure } => new(
                NoticeLevel.Error,
                $"Writing {name} failed after {length} ({failure.TrimEnd('.')}); " +
                "check the disk, and run 'rtenc recover'."),
            _ => new(NoticeLevel.Info, $"Saved {name} ({length})."),
        };

        if (take.EndReason == TakeEnd.DeviceLost)
        {
            // The banner about the device goes when that is back, and this must outlast it.
            yield return Notice.Warning($"{take.Files.Name} was cut short by the loss of its device.");
        }

        foreach (string fault in InputFaults.Describe(take.Incidents, take.Parts[0].SampleRate))
        {
            yield return Notice.Warning($"In {take.Files.Name}: {fault}");
        }

        if (take.Parts[0] is { Auxiliary.LtcInput: not null, Timecode: null })
        {
            yield return Notice.Warning(
                $"{take.Files.Name} has no timecode, and is stamped with the computer's clock.");
        }

        if (take.SecondsOf(IncidentKind.DiskStall) is > 0 and var stalled)
        {
            yield return Notice.Warning(
                $"The disk stalled, so {stalled:0.0} s of {take.Files.Name} is silence; it is marked.");
        }

        if (take.Parts.Sum(part => part.Incidents.Count(i => i.Kind == IncidentKind.Xrun)) is > 0 and var xruns)
        {
            yield return Notice.Warning($"The device lost audio at {xruns} marked place(s) in {take.Files.Name}.");
        }

        if (take.SecondsOf(IncidentKind.Fallback) is > 0 and var linear)
        {
            yield return Notice.Warning($"The linear encoder stood in for {linear:0.00} s of {take.Files.Name}; " +
                $"for a wholly neural take run 'rtenc encode' on {take.Files.Mics}.");
        }

        if (take.SecondsOf(IncidentKind.PluginFailed) is > 0 and var dry)
        {
            yield return Notice.Warning(
                $"{dry:0.00} s of {take.Files.Name} went by without the plug-ins; its JSON says where.");
        }

        if (take.Parts.Sum(part => part.ClippedSamples) is > 0 and var clipped)
        {
            yield return Notice.Warning($"{clipped} samples clipped in the 24-bit files of {take.Files.Name}; " +
                $"run 'rtenc encode' on {take.Files.Mics} for an unclipped one.");
        }
    }

    private void ReportAlarms()
    {
        while (recorder.Alarms.TryDequeue(out string? alarm))
        {
            events.Post(new Notice(NoticeLevel.Error, alarm));
        }
    }

    private void Warn(SessionStatus? before, SessionStatus now)
    {
        if (now.Take is { HasClipped: true } && before?.Take is not { HasClipped: true })
        {
            events.Post(Notice.Warning("The 24-bit files are clipping; the microphone file is not affected."));
        }

        if (now.Take is { DroppedFrames: > 0 } && before?.Take is not { DroppedFrames: > 0 })
        {
            events.Post(new Notice(
                NoticeLevel.Error, "The disk stalled for too long, and the take has a gap; use a faster disk."));
        }

        if (now is { Take: not null, RemainingSeconds: < LowDiskSeconds } &&
            before is not { Take: not null, RemainingSeconds: < LowDiskSeconds })
        {
            events.Post(
                Notice.Warning($"The disk has room for only {now.RemainingSeconds:0} s more.", NoticeCause.LowDisk));
        }
    }
}
