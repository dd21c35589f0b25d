using static RealtimeEncoder.Devices.Jack.LibJack;

namespace RealtimeEncoder.Devices.Jack;

/// <summary>Tells the other clients how late our outputs are. Any thread but the audio thread.</summary>
internal sealed class JackLatency(JackClient client)
{
    /// <summary>PipeWire takes requests about latency from one thread at a time, and none once we have left.</summary>
    private readonly Lock _requests = new();

    private volatile int _ambisonicSamples;
    private volatile int _phonesSamples;
    private bool _isClosed;

    public void Report(int ambisonicSamples, int phonesSamples)
    {
        (_ambisonicSamples, _phonesSamples) = (ambisonicSamples, phonesSamples);
        Recompute();
    }

    /// <summary>Makes the server call <see cref="OnChange"/>.</summary>
    public void Recompute() => Request(() => _ = jack_recompute_total_latencies(client.Handle));

    /// <summary>
    /// The server's latency callback. JACK wants the answer within it. PipeWire 0.3.65 sends such an answer without
    /// its own lock, and aborts the program if a port is being connected just then, so it is answered afterwards.
    /// </summary>
    public void OnChange(JackPorts ports, LatencyMode mode)
    {
        if (IsPipeWire)
        {
            _ = Task.Run(() => Request(Answer));
        }
        else
        {
            Answer();
        }

        void Answer() => ports.PassLatency(mode, _ambisonicSamples, _phonesSamples);
    }

    /// <summary>Must come before the client is closed.</summary>
    public void Close() => Request(() => _isClosed = true);

    private void Request(Action request)
    {
        lock (_requests)
        {
            if (!_isClosed)
            {
                request();
            }
        }
    }
}
