using System.Diagnostics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Live;

/// <summary>
/// Record and Stop, from one stream to the next. A take that is wanted while there is no stream is armed, and begins
/// with the first sample of the next. Under the session's lock.
/// </summary>
internal sealed class Transport(Recorder recorder, SessionServices services, SessionEvents events)
{
    private readonly RecorderWatch _watch = new(recorder, events);
    private readonly HashSet<Notice> _toldOfPower = [];

    /// <summary>When Record was pressed for the armed take. Null if it is armed because its device was lost.</summary>
    private long? _pressedTimestamp;

    private RecorderSettings? _armedSlate;

    public Recorder Recorder => recorder;

    public bool IsArmed { get; private set; }

    /// <summary>Whether a take is running, armed or still on its way to the disk.</summary>
    public bool IsBusy => IsArmed || recorder.IsWriting;

    /// <param name="position">Of the press, in the stream.</param>
    /// <param name="slate">For this take, in place of the recorder's settings.</param>
    public void Record(WatchedStream watched, long position, RecorderSettings? slate)
    {
        if (recorder.Current is not null)
        {
            return;
        }

        LiveStream stream = watched.Stream;
        stream.Plugins.HoldLatency = true;
        Take take = recorder.Start(
            stream.History, stream.Timecode, stream.DescribeTake, stream.Monitor.Hrtf, position, slate);
        events.Post(new TakeStarted(take.Files.Stem));
        watched.BeginTake();
        foreach (Notice risk in services.PowerRisks().Where(_toldOfPower.Add))
        {
            events.Post(risk);
        }
    }

    /// <inheritdoc cref="Record" path="/param"/>
    public void Arm(RecorderSettings? slate)
    {
        if (!IsArmed)
        {
            (IsArmed, _pressedTimestamp, _armedSlate) = (true, Stopwatch.GetTimestamp(), slate);
        }
    }

    /// <inheritdoc cref="Recorder.Stop"/>
    public Task<TakeResult>? Stop()
    {
        Disarm();
        return recorder.Stop();
    }

    /// <summary>Begins the take that is armed, if one is.</summary>
    public void OnStreamStarted(WatchedStream watched)
    {
        if (!IsArmed)
        {
            return;
        }

        IsArmed = false;
        try
        {
            Record(watched, position: 0, _armedSlate);
            if (_pressedTimestamp is { } pressed)
            {
                double lateSeconds = Stopwatch.GetElapsedTime(pressed).TotalSeconds;
                events.Post(new TakeStartedLate(recorder.Current!.Files.Stem, lateSeconds));
            }
        }
        catch (InvalidInputException failure)
        {
            events.Post(new Remark(NoticeLevel.Error, failure.Message));
        }
    }

    /// <summary>Ends the takes of a stream that has delivered its last sample.</summary>
    public void OnStreamEnded(TakeEnd reason)
    {
        if (reason == TakeEnd.DeviceLost && recorder.Current is not null)
        {
            (IsArmed, _pressedTimestamp, _armedSlate) = (true, null, null);
        }

        recorder.EndWithStream(reason);
    }

    /// <summary>At every tick of the session.</summary>
    public void Follow(LiveStream? stream)
    {
        _watch.ReportClosedTakes();
        if (stream is { History: StreamHistory history })
        {
            history.Journal.Tidy(Math.Min(recorder.OldestStart, history.Microphones.Start));
            stream.Plugins.HoldLatency = recorder.IsWriting;
        }
    }

    /// <summary>After the last stream: returns once every take is closed and reported.</summary>
    public void Close()
    {
        Disarm();
        recorder.AwaitTakes();
        _watch.ReportClosedTakes();
    }

    /// <inheritdoc cref="RecorderWatch.Look"/>
    public SessionStatus AddTo(SessionStatus stream, SessionState state, SessionSettings settings) =>
        _watch.Look(stream, state, settings, IsArmed);

    /// <summary>Gives up the armed take, and says so if Record was pressed for it.</summary>
    private void Disarm()
    {
        if (IsArmed && _pressedTimestamp is not null)
        {
            events.Post(new TakeNeverBegan());
        }

        IsArmed = false;
    }
}
