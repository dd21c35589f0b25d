using System.Diagnostics;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Plugins;
using static RealtimeEncoder.Engine.Live.ConnectionState;

namespace RealtimeEncoder.Engine.Live;

internal enum ConnectionState
{
    /// <summary>The first stream is open, and has not been started.</summary>
    Ready,
    Running,

    /// <summary>The stream has been closed for a change of settings, and the next is being opened.</summary>
    Reopening,

    /// <summary>The device is gone, and is tried every second.</summary>
    Waiting,
    Ended,
}

/// <summary>
/// The state machine that takes a session from one stream to the next. Whatever may take long, such as a driver, a
/// model, an HRTF or a plug-in, is dealt with on the loader's thread and outside the session's lock. The lock is taken
/// only to change the state, so Record, the meters and the loss of the device never wait for a load.
/// </summary>
internal sealed class Connection : IDisposable
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    /// <summary>A driver that hangs while it is opened holds up the end of the session for no longer.</summary>
    private static readonly TimeSpan ClosingTimeout = TimeSpan.FromSeconds(5);

    private readonly Lock _lock;
    private readonly Transport _transport;
    private readonly SessionEvents _events;
    private readonly SerialQueue _loader = new("Loader");
    private readonly TaskCompletionSource<DeviceEnd> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // The loader's own.
    private readonly StreamOpener _opener;
    private readonly HashSet<string> _toldOfFailures = [];

    // Written under the lock.
    private volatile WatchedStream? _current;
    private volatile SessionSettings _settings;
    private SessionStatus? _lastStatus;
    private LiveStream? _retired;
    private Task _closing = Task.CompletedTask;
    private double _secondsLeft = double.PositiveInfinity;
    private long _retryTimestamp;
    private bool _mayRebuildEncoder = true;

    /// <summary>Opens the first stream.</summary>
    public Connection(
        SessionSettings settings, SessionServices services, Lock sessionLock, Transport transport, SessionEvents events)
    {
        (_lock, _transport, _events) = (sessionLock, transport, events);
        _opener = new StreamOpener(services, events.Post, TellOfPlugin);
        try
        {
            _settings = _opener.WithAvailableEncoder(settings);
            _current = Open(_settings);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public ConnectionState State { get; private set; }

    /// <summary>Null unless the state is <see cref="Ready"/> or <see cref="Running"/>. Any thread.</summary>
    public WatchedStream? Current => _current;

    /// <summary>Any thread.</summary>
    public SessionSettings Settings => _settings;

    public Task<DeviceEnd> Outcome => _ended.Task;

    /// <summary>The stream, or an error for the user that says why there is none. Any thread.</summary>
    public WatchedStream Require() => _current ?? throw new InvalidInputException(State switch
    {
        Ended => "The input has ended; open a device first.",
        Reopening => "The device is being opened with new settings; try again in a moment.",
        _ => "The device is gone; connect it again.",
    });

    /// <summary>The status of the stream, or of the last one while there is none. Under the lock.</summary>
    public SessionStatus Read() => _current?.Read() ?? _lastStatus!;

    /// <summary>Runs a job that may change the stream, after those before it. Not under the lock.</summary>
    public Task Load(Action job) => _loader.Post(job);

    /// <summary>The loader's thread.</summary>
    public void Start(double durationSeconds)
    {
        _secondsLeft = durationSeconds;
        Require().Stream.Start(durationSeconds);
        lock (_lock)
        {
            Run(Require());
        }
    }

    /// <summary>The loader's thread. Takes on the settings whole, or throws and keeps the old ones.</summary>
    public void Apply(SessionSettings settings)
    {
        settings.Check();
        settings = _opener.WithAvailableEncoder(settings);
        if (!_settings.CanBecome(settings))
        {
            Reopen(settings);
            return;
        }

        _opener.Preload(settings, _current?.Stream.History.SampleRate);
        _current?.Stream.Change(settings);
        lock (_lock)
        {
            Adopt(settings);
        }
    }

    /// <summary>At every tick of the session, under the lock.</summary>
    public void Follow(double elapsedSeconds)
    {
        if (State == Running)
        {
            Follow(_current!.Stream);
        }
        else if (State == Waiting && (_secondsLeft -= elapsedSeconds) <= 0)
        {
            End(new DeviceEnd(DeviceEndReason.Lost, "The device did not come back in time; check its connection."));
        }

        if (State == Waiting && _loader.IsIdle && Stopwatch.GetElapsedTime(_retryTimestamp) >= RetryInterval)
        {
            _loader.Post(Reconnect);
        }
    }

    /// <summary>Under the lock. Returns once every take is closed. The first reason stands.</summary>
    public void End(DeviceEnd end)
    {
        if (State == Ended)
        {
            return;
        }

        Leave(end.Reason == DeviceEndReason.InputEnded ? TakeEnd.Stopped : TakeEnd.DeviceLost, Ended);
        _transport.Close();
        _ended.SetResult(end);
        if (end.Reason != DeviceEndReason.InputEnded)
        {
            _events.Post(new Remark(NoticeLevel.Error, end.Message));
        }
    }

    /// <summary>After <see cref="End"/>, and not under the lock. Returns once the device has been let go.</summary>
    public void Dispose()
    {
        Task released = _loader.Post(_opener.Dispose);
        _loader.Dispose();
        _closing.Wait();
        released.Wait(ClosingTimeout);
    }

    private void Enter(ConnectionState next)
    {
        bool isAllowed = (State, next)
            is (Ready or Reopening or Waiting, Running)
            or (Running or Waiting, Reopening)
            or (Running or Reopening, Waiting)
            or (not Ended, Ended);
        State = isAllowed ? next : throw new InvalidOperationException($"A session cannot go from {State} to {next}.");
    }

    private void Follow(LiveStream stream)
    {
        DeviceEnd? end = stream.Device.Ended.IsCompleted ? stream.Device.Ended.Result : null;
        _mayRebuildEncoder |= _transport.IsBusy;
        if (end is { Reason: DeviceEndReason.Lost or DeviceEndReason.Reset })
        {
            _events.Post(new DeviceLost(end.Message, ClosedTake: _transport.Recorder.Current is not null));
            _retryTimestamp = end.Reason == DeviceEndReason.Reset ? 0 : Stopwatch.GetTimestamp();
            Leave(TakeEnd.DeviceLost, Waiting);
        }
        else if (end is { Reason: DeviceEndReason.Failed } || stream.Pipeline.IsFinished)
        {
            End(end ?? new DeviceEnd(DeviceEndReason.InputEnded, "The duration is over."));
        }
        else if (stream.Pipeline.HasEncoderFailed && _mayRebuildEncoder && !_transport.IsBusy)
        {
            // Only once between two takes, since the same fault may come again at once.
            _mayRebuildEncoder = false;
            _loader.Post(() => Reopen(_settings));
        }
        else if (stream.Player.HasFinished && _loader.IsIdle)
        {
            ReturnFromPlayback(stream);
        }
    }

    private void ReturnFromPlayback(LiveStream stream) => _loader.Post(() =>
    {
        if (stream.Player.StopIfFinished() is { } failure)
        {
            _events.Post(new Remark(NoticeLevel.Error, failure));
        }
    });

    /// <summary>Under the lock: makes a stream that has been started the session's.</summary>
    private void Run(WatchedStream watched)
    {
        Enter(Running);
        _current = watched;
        _toldOfFailures.Clear();
        _events.Withdraw(NoticeCause.NoDevice);
        _events.Withdraw(NoticeCause.StageFailure);
        if (watched.Stream.Device.Format.Warning is { } warning)
        {
            _events.Post(Remark.Warning(warning));
        }

        _transport.OnStreamStarted(watched);
    }

    /// <summary>Under the lock: ends the stream's takes. Its driver, which may hang, goes to the loader.</summary>
    private void Leave(TakeEnd reason, ConnectionState next)
    {
        Enter(next);
        if (_current is not { Stream: var stream } watched)
        {
            return;
        }

        stream.Pipeline.Finish();
        _transport.OnStreamEnded(reason);
        watched.Look();
        _lastStatus = watched.Read() with { Playback = null, IsFallingBack = false, Timecode = null };
        _secondsLeft -= (double)stream.History.Microphones.End / stream.History.SampleRate;
        (_current, _retired) = (null, stream);
        _closing = _loader.Post(CloseRetired);
    }

    private void Adopt(SessionSettings settings) =>
        (_settings, _transport.Recorder.Settings) = (settings, settings.Recorder);

    private void RefuseUnlessReopenable()
    {
        if (_transport.Recorder.Current is not null)
        {
            throw new InvalidInputException(
                "The device, rig, order and model are locked during a take; stop the take first.");
        }

        if (State is Ready or Ended)
        {
            throw new InvalidInputException("The session is not running; start a new one with these settings.");
        }
    }

    /// <summary>Any thread, and without the lock, because the loader may be waiting for the rack.</summary>
    private void TellOfPlugin(PluginNotice notice)
    {
        _events.Post(
            new Remark(NoticeLevel.Warning, notice.Message, notice.IsFailure ? NoticeCause.PluginFailure : null));
        if (notice is { IsFailure: true, Insert: InsertPoint.Bus })
        {
            _current?.Stream.Note(IncidentKind.PluginFailed, notice.Message);
        }
    }

    // The rest runs on the loader's thread.

    private void Reopen(SessionSettings settings)
    {
        lock (_lock)
        {
            RefuseUnlessReopenable();
        }

        try
        {
            // The old stream runs on while this loads. If Record is pressed meanwhile, the take wins.
            _opener.Preload(settings, settings.Device.SampleRate ?? _current?.Stream.History.SampleRate);
            lock (_lock)
            {
                RefuseUnlessReopenable();
                Leave(TakeEnd.Stopped, Reopening);
            }

            Connect(settings);
        }
        catch when (State == Reopening)
        {
            Restore();
            throw;
        }
        finally
        {
            _opener.DropPreloaded();
        }
    }

    /// <summary>Goes back to the old settings, after the new ones have failed to open.</summary>
    private void Restore()
    {
        try
        {
            Connect(_settings);
        }
        catch (Exception failure)
        {
            lock (_lock)
            {
                if (State == Reopening)
                {
                    Enter(Waiting);
                    _events.Post(new DeviceLost(failure.Message, ClosedTake: false));
                }
            }
        }
    }

    private void Reconnect()
    {
        try
        {
            if (State == Waiting && Connect(_settings) is { } stream)
            {
                _events.Post(new DeviceBack(stream.Device.Format.Name));
            }
        }
        catch (Exception failure)
        {
            // A device that is only half back can fail in any way, and may work a second later.
            Volatile.Write(ref _retryTimestamp, Stopwatch.GetTimestamp());
            if (_toldOfFailures.Add(failure.Message))
            {
                _events.Post(new DeviceStillAway(failure.Message));
            }
        }
    }

    /// <summary>Opens and starts the next stream. Null if the session has ended meanwhile.</summary>
    private LiveStream? Connect(SessionSettings settings)
    {
        // A device serves one stream at a time.
        CloseRetired();
        WatchedStream next = Open(settings);
        bool isKept = false;
        try
        {
            next.Stream.Start(_secondsLeft);
            lock (_lock)
            {
                isKept = State != Ended;
                if (isKept)
                {
                    Adopt(settings);
                    Run(next);
                }
            }

            return isKept ? next.Stream : null;
        }
        finally
        {
            if (!isKept)
            {
                next.Stream.Dispose();
            }
        }
    }

    private WatchedStream Open(SessionSettings settings)
    {
        var watched = new WatchedStream(_opener.Open(settings), _lastStatus, _events);

        // Collecting the set-up's garbage now keeps the pause out of the audio.
        GC.Collect();
        return watched;
    }

    private void CloseRetired()
    {
        try
        {
            Interlocked.Exchange(ref _retired, null)?.Dispose();
        }
        catch (Exception failure)
        {
            _events.Post(new Remark(NoticeLevel.Error, failure.Message));
        }
    }
}
