using RealtimeEncoder.Plugins.Transport;

namespace RealtimeEncoder.Plugins.Supervision;

/// <summary>
/// Decides an insert's delay. It follows the plug-ins unless it is held, as during a take: then a shorter chain is
/// padded, and the host keeps out what would make it longer. Any thread; nothing here waits for the host.
/// </summary>
internal sealed class InsertLatency(PluginInsert insert, RackOptions options)
{
    private readonly Lock _lock = new();
    private SharedAudio? _shared;
    private int? _chainSamples;
    private int _delaySamples;
    private bool _isHeld;

    public bool IsHeld
    {
        get => _isHeld;
        set => Update(() => _isHeld = value);
    }

    /// <summary>Null once the memory is about to go.</summary>
    public void Connect(SharedAudio? shared) => Update(() => _shared = shared);

    /// <summary>Null if no plug-in is running.</summary>
    public void SetChain(int? latencySamples) => Update(() => _chainSamples = latencySamples);

    private void Update(Action change)
    {
        lock (_lock)
        {
            change();
            if (!_isHeld)
            {
                _delaySamples = _chainSamples is { } chain
                    ? options.TransitSamples + Math.Clamp(chain, 0, options.MaxChainLatencySamples)
                    : 0;
            }

            if (_shared is not null)
            {
                Volatile.Write(
                    ref _shared.Header.LatencyLimitSamples,
                    _isHeld ? _delaySamples - options.TransitSamples : options.MaxChainLatencySamples);
            }

            insert.Expect(_delaySamples, isHosted: _chainSamples is not null);
        }
    }
}
