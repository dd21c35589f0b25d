using System.Reactive.Linq;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Live.Metering;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Plugins;

namespace RealtimeEncoder.Engine.Live;

/// <summary>
/// The engine as a user interface drives it: a <see cref="Connection"/> to a device, and the <see cref="Transport"/>
/// that records it. Members may be used from any thread; the observables publish on the session's own.
/// </summary>
public sealed class LiveSession : IDisposable
{
    private const double TickSeconds = 0.05;
    private const int TicksPerStatus = 4;

    /// <summary>Guards the connection's state and the transport. It is never held while anything loads.</summary>
    private readonly Lock _lock = new();

    private readonly SessionEvents _events = new();
    private readonly Recorder _recorder;
    private readonly Transport _transport;
    private readonly Connection _connection;
    private readonly Thread _supervisor;
    private readonly ShutdownGuard? _shutdown;
    private volatile SessionStatus? _status;
    private bool _isDisposed;

    /// <summary>Opens the device and warms everything up. No audio flows until <see cref="Start"/>.</summary>
    public LiveSession(SessionSettings settings)
        : this(settings, new SessionServices())
    {
    }

    internal LiveSession(SessionSettings settings, SessionServices services)
    {
        settings.Check();
        services.ExemptFromThrottling();
        _recorder = new Recorder(settings.Recorder, services.Disk);
        _transport = new Transport(_recorder, services, _events);
        try
        {
            _connection = new Connection(settings, services, _lock, _transport, _events);
        }
        catch
        {
            _recorder.Dispose();
            throw;
        }

        _supervisor = new Thread(Supervise) { Name = "Session", IsBackground = true };
        _shutdown = services.GuardShutdown(EndForShutdown);
        RefreshStatus();
    }

    public SessionSettings Settings => _connection.Settings;

    public SessionStatus CurrentStatus => _status!;

    /// <summary>
    /// Null while there is no stream. A stream that is opened again has a new rack, with the same chain.
    /// </summary>
    public PluginRack? Plugins => _connection.Current?.Stream.Plugins;

    /// <summary>Five times a second, and after every command.</summary>
    public IObservable<SessionStatus> Status => _events.Status.AsObservable();

    /// <summary>Twenty times a second. Nothing is measured while nobody subscribes.</summary>
    public IObservable<MeterReading> Meters => _events.Meters.AsObservable();

    public IObservable<Notice> Notices => _events.Notices.AsObservable();

    /// <summary>Each trouble that was told of, once it has passed.</summary>
    public IObservable<NoticeCause> Resolved => _events.Resolved.AsObservable();

    /// <summary>Every take, once its files are closed.</summary>
    public IObservable<TakeResult> Takes => _events.Takes.AsObservable();

    /// <summary>Completes when the input or the duration is over, or the device has failed for good.</summary>
    public Task<DeviceEnd> Ended => _connection.Outcome;

    private LiveStream Stream => _connection.Require().Stream;

    /// <param name="record">Whether a take begins with the very first sample.</param>
    /// <param name="durationSeconds">After this much input the session ends.</param>
    public void Start(bool record = false, double durationSeconds = double.PositiveInfinity) => Load(() =>
    {
        _connection.Start(durationSeconds);
        if (record)
        {
            Command(() => _transport.Record(_connection.Require(), position: 0, slate: null));
        }

        _supervisor.Start();
    });

    /// <summary>
    /// Changes what it can while the audio runs, and otherwise opens the stream again, which is refused during a
    /// take. If it throws, the old settings hold. It waits for whatever has to load, but the transport does not.
    /// </summary>
    public void Apply(SessionSettings settings) => Load(() => _connection.Apply(settings));

    /// <summary>The same, after any earlier changes and without waiting. A refusal becomes a notice.</summary>
    public Task ApplyInBackground(Func<SessionSettings, SessionSettings> change) => _connection.Load(() =>
    {
        try
        {
            _connection.Apply(change(Settings));
        }
        catch (Exception refusal)
        {
            _events.Post(Remark.Warning(refusal.Message));
        }
    });

    /// <summary>Starts a take at this moment, unless one is running, and says where it goes.</summary>
    /// <param name="slate">For this take, in place of the settings' own, which may still be waiting their turn.</param>
    /// <returns>Null while the device is being opened again. The take then begins with its first sample.</returns>
    public TakeFiles? StartTake(RecorderSettings? slate = null)
    {
        // A slate that cannot be used is refused as a setting, which is no reason to miss the take.
        slate = IsUsable(slate) ? slate : null;
        TakeFiles? files = null;
        CommandAtThisMoment(position =>
        {
            if (_connection.State == ConnectionState.Reopening)
            {
                _transport.Arm(slate);
                return;
            }

            _transport.Record(_connection.Require(), position, slate);
            files = _recorder.Current!.Files;
        });
        return files;
    }

    /// <summary>Completes when the files are closed; with null if there was no take.</summary>
    /// <param name="note">The take's final note, if the settings may not have it yet.</param>
    public async Task<TakeResult?> StopTakeAsync(string? note = null)
    {
        Task<TakeResult>? closing = null;
        Command(() =>
        {
            if (note is { Length: <= RecorderSettings.MaxTextLength })
            {
                _recorder.Current?.SetNote(note);
            }

            closing = _transport.Stop();
        });
        return closing is null ? null : await closing.ConfigureAwait(false);
    }

    /// <summary>Marks this moment of the take, if there is one.</summary>
    public void AddMarker(string? label = null) =>
        CommandAtThisMoment(position => _recorder.Current?.AddMarker(position, label));

    public void ClearClips() => Command(() => _connection.Current?.ClearClips());

    /// <summary>Makes the way that the tracked head faces now the front.</summary>
    public void Recentre() => _connection.Current?.Stream.Monitor.Recentre();

    /// <inheritdoc cref="IAudioDevice.ShowControlPanel"/>
    public bool ShowControlPanel() => Stream.Device.ShowControlPanel();

    /// <summary>Plays a take or file on the headphones in place of the microphones. To seek, call it again.</summary>
    /// <param name="fromSeconds">Null goes on from where it is, with no gap if that is the same take.</param>
    public void Play(PlaybackChoice choice, double? fromSeconds) => Load(() =>
    {
        foreach (string warning in Stream.Player.Play(choice, fromSeconds))
        {
            _events.Post(Remark.Warning(warning));
        }
    });

    public void StopPlayback() => Load(() => _connection.Current?.Stream.Player.Stop());

    /// <summary>Gives the headphones back to the microphones, and waits for nothing.</summary>
    public void FadeOutPlayback() => _connection.Current?.Stream.Pipeline.Playback?.FadeOut();

    /// <summary>Waits for the next microphone samples, as the device delivers them. Fewer if the input ends.</summary>
    public AudioBuffer Capture(double seconds, IProgress<double>? progress, CancellationToken cancel) =>
        InputCapture.Read(Stream, seconds, progress, cancel);

    /// <summary>Hands over the microphones as the device delivers them, on the calling thread.</summary>
    /// <param name="fromStart">Whether to begin where a session that has just started did, and not now.</param>
    public void Listen(InputListener listener, bool fromStart) =>
        InputCapture.Follow(Stream, listener, fromStart, CancellationToken.None);

    /// <summary>Returns once every take is closed and reported. <see cref="CurrentStatus"/> is then final.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, true))
        {
            return;
        }

        if (_supervisor.IsAlive && Thread.CurrentThread != _supervisor)
        {
            _supervisor.Join();
        }

        End(new DeviceEnd(DeviceEndReason.InputEnded, "The session was closed."));
        _shutdown?.Dispose();
        _recorder.Dispose();
        _connection.Dispose();
        _events.Dispose();
    }

    private static bool IsUsable(RecorderSettings? slate)
    {
        try
        {
            slate?.Check();
            return true;
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    private void Supervise()
    {
        for (long tick = 0; !Volatile.Read(ref _isDisposed); tick++)
        {
            try
            {
                Tick(isStatusDue: tick % TicksPerStatus == 0);
            }
            catch (Exception failure)
            {
                // On this thread it would end the process, with the take still open.
                End(new DeviceEnd(DeviceEndReason.Failed, failure.Message));
            }

            _events.Publish();
            Thread.Sleep(TimeSpan.FromSeconds(TickSeconds));
        }
    }

    private void Tick(bool isStatusDue)
    {
        lock (_lock)
        {
            ConnectionState before = _connection.State;
            _connection.Current?.Meter();
            _connection.Follow(TickSeconds);
            _transport.Follow(_connection.Current?.Stream);
            if (isStatusDue || _connection.State != before)
            {
                _connection.Current?.Look();
                RefreshStatus();
            }
        }
    }

    private void End(DeviceEnd end)
    {
        lock (_lock)
        {
            _connection.End(end);
            RefreshStatus();
        }
    }

    private void EndForShutdown()
    {
        if (_connection.Current?.Stream.History is { } history)
        {
            history.Journal.Add(new Incident(IncidentKind.Shutdown, history.Microphones.End));
        }

        End(new DeviceEnd(DeviceEndReason.InputEnded, "Windows is shutting down."));
    }

    private void RefreshStatus()
    {
        SessionState state = _connection.State switch
        {
            ConnectionState.Ended => SessionState.Ended,
            ConnectionState.Waiting => SessionState.Reconnecting,
            _ => SessionState.Running,
        };
        _status = _transport.AddTo(_connection.Read(), state, Settings);
        _shutdown?.SetRecording(_transport.IsBusy);
        _events.Post(_status);
        _events.WithdrawWhatIsOver(_status);
    }

    /// <summary>For what is quick: under the lock, on the calling thread.</summary>
    private void Command(Action action)
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            action();
            RefreshStatus();
        }
    }

    /// <summary>Gives an action the stream's position from before the wait for the lock.</summary>
    private void CommandAtThisMoment(Action<long> action)
    {
        WatchedStream? pressed = _connection.Current;
        long position = pressed?.Stream.History.Microphones.End ?? 0;
        Command(() => action(pressed == _connection.Current ? position : 0));
    }

    /// <summary>For what may be slow: on the loader's thread and outside the lock, while the caller waits.</summary>
    private void Load(Action job)
    {
        try
        {
            _connection.Load(job).GetAwaiter().GetResult();
        }
        finally
        {
            lock (_lock)
            {
                RefreshStatus();
            }
        }
    }
}
