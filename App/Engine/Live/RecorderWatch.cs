using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Live;

/// <summary>Adds the recorder's part to the status, and turns what befalls a take into notices.</summary>
internal sealed class RecorderWatch(Recorder recorder, SessionEvents events)
{
    public const double LowDiskSeconds = 300;

    private SessionStatus? _before;

    /// <summary>Completes a stream's status, and tells the user of what has gone wrong since the last look.</summary>
    public SessionStatus Look(SessionStatus stream, SessionState state, SessionSettings settings, bool isArmed)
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
            IsTakeDue = isArmed || recorder.Current is not null,
        };
        Warn(_before, now);
        return _before = now;
    }

    public void ReportClosedTakes()
    {
        PostAlarms();
        while (recorder.Collect() is { } take)
        {
            PostAlarms();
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
        string path = take.Files.Stem;
        var length = new TakeLength(take.Seconds, take.Parts.Count);
        yield return take switch
        {
            { EndReason: TakeEnd.DiskFull } => new TakeFilledDisk(path, length),
            { Failure: { } failure } => new TakeWriteFailed(path, length, failure),
            _ => new TakeSaved(path, length),
        };

        if (take.EndReason == TakeEnd.DeviceLost)
        {
            yield return new TakeLostDevice(path);
        }

        double highPassHz = take.Parts[0].Rig?.HighPassHz ?? 0;
        foreach (InputFault fault in InputFault.Among(take.Incidents, take.Parts[0].SampleRate, highPassHz))
        {
            yield return new TakeHasInputFault(path, fault);
        }

        if (take.Parts[0] is { Auxiliary.LtcInput: not null, Timecode: null })
        {
            yield return new TakeLacksTimecode(path);
        }

        if (take.SecondsOf(IncidentKind.DiskStall) is > 0 and var stalled)
        {
            yield return new TakeHasGap(path, stalled);
        }

        if (take.Incidents.Count(incident => incident.Kind == IncidentKind.Xrun) is > 0 and var xruns)
        {
            yield return new TakeHasXruns(path, xruns);
        }

        if (take.SecondsOf(IncidentKind.EncoderFailed) is > 0 and var silent)
        {
            yield return new TakeLacksAmbisonics(path, silent, take.Files.Mics);
        }

        if (take.SecondsOf(IncidentKind.Fallback) is > 0 and var linear)
        {
            yield return new TakeFellBack(path, linear, take.Files.Mics);
        }

        if (take.SecondsOf(IncidentKind.PluginFailed) is > 0 and var dry)
        {
            yield return new TakeMissedPlugins(path, dry);
        }

        if (take.Parts.Sum(part => part.ClippedSamples) is > 0 and var clipped)
        {
            yield return new TakeClipped(path, clipped, take.Files.Mics);
        }
    }

    private void PostAlarms()
    {
        while (recorder.Alarms.TryDequeue(out Notice? alarm))
        {
            events.Post(alarm);
        }
    }

    private void Warn(SessionStatus? before, SessionStatus now)
    {
        if (now.Take is { HasClipped: true } && before?.Take is not { HasClipped: true })
        {
            events.Post(new IntegerFilesClipping());
        }

        if (now.Take is { DroppedFrames: > 0 } && before?.Take is not { DroppedFrames: > 0 })
        {
            events.Post(new DiskStalled());
        }

        if (now is { Take: not null, RemainingSeconds: < LowDiskSeconds } &&
            before is not { Take: not null, RemainingSeconds: < LowDiskSeconds })
        {
            events.Post(new LowDisk(now.RemainingSeconds.Value));
        }
    }
}
