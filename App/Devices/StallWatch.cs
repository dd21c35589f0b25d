namespace RealtimeEncoder.Devices;

/// <summary>Ends a stream whose blocks have stopped, which is all that some drivers do when unplugged.</summary>
internal sealed class StallWatch : IDisposable
{
    /// <summary>Looks are counted instead of time, so that a computer that was asleep gets its full patience.</summary>
    private const int PatienceLooks = 8;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.5);

    private readonly Timer _timer;
    private int _lastBeats;
    private int _idleLooks;

    public StallWatch(BlockPump pump, string message) => _timer = new Timer(_ =>
    {
        int beats = pump.Beats;
        _idleLooks = beats == _lastBeats ? _idleLooks + 1 : 0;
        _lastBeats = beats;
        if (_idleLooks >= PatienceLooks)
        {
            pump.End(DeviceEndReason.Lost, message);
        }
    });

    public void Start() => _timer.Change(Interval, Interval);

    public void Dispose() => _timer.Dispose();
}
