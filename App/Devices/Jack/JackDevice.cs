using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Threading;
using static RealtimeEncoder.Devices.Jack.LibJack;

namespace RealtimeEncoder.Devices.Jack;

/// <summary>The JACK client "rtenc", connected to the hardware's ports as far as there are any.</summary>
internal sealed unsafe partial class JackDevice : IAudioDevice
{
    /// <summary>By server: the connections of a client that closed to open again with another period.</summary>
    private static readonly ConcurrentDictionary<string, JackWiring> WiringBeforeReset = [];

    private readonly DeviceRequest _request;
    private readonly JackClient _client;
    private readonly JackLatency _latency;
    private readonly JackWiring _wiring;
    private readonly BlockPump _pump;
    private readonly Watchdog _watchdog;
    private readonly CallbackGate _gate = new();
    private readonly bool _isOpen;
    private GCHandle<JackDevice> _self;
    private volatile JackPorts? _ports;
    private volatile int _lastPeriodFrames;
    private volatile bool _freewheeling;
    private bool _disposed;

    public JackDevice(DeviceRequest request)
    {
        _request = request;
        _client = new JackClient("rtenc", request.Device);
        _latency = new JackLatency(_client);
        try
        {
            int[] routes = JackWiring.Route(_client, request);
            int periodFrames = Join();
            _wiring = WiringBeforeReset.TryRemove(_client.Server, out JackWiring? earlier)
                ? earlier
                : JackWiring.ToHardware(_client, request.Inputs, routes);
            Format = new DeviceFormat(AudioBackend.Jack, _client.Server, _client.SampleRate, periodFrames)
            {
                Outputs = routes,
                AvailableInputs = _client.Captures.Count,
                InputLatencySamples =
                    _client.LatencySamples(_wiring.Sources.SelectMany(all => all), LatencyMode.Capture),
                OutputLatencySamples =
                    _client.LatencySamples(_wiring.Destinations.SelectMany(all => all), LatencyMode.Playback),
                Warning = _wiring.InputWarning(_client),
            };
            _pump = new BlockPump(request, Format.BlockFrames);
            _watchdog = new Watchdog(_pump, $"The JACK server '{_client.Server}' has stopped running.");
            Volatile.Write(ref _isOpen, true);
        }
        catch
        {
            Close();
            throw;
        }
    }

    public DeviceFormat Format { get; }

    public Task<DeviceEnd> Ended => _pump.Ended;

    /// <summary>Any thread. The server begins to call while the constructor is still running.</summary>
    private bool IsOpen => Volatile.Read(in _isOpen);

    /// <summary>The ports appear only now, so that whoever waits for them can connect and is heard at once.</summary>
    public void Start(AudioCallback callback)
    {
        var ports = new JackPorts(_client, _request.Inputs.Count, _request.AmbisonicChannels);
        _ports = ports;
        _latency.Recompute();
        ports.Connect(_wiring);
        _pump.Connect(callback);
        _watchdog.Start();
    }

    public void ReportLatency(int ambisonicSamples, int phonesSamples)
    {
        if (!Ended.IsCompleted)
        {
            _latency.Report(ambisonicSamples, phonesSamples);
        }
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, true))
        {
            return;
        }

        _watchdog.Dispose();
        _gate.Close();
        if (Ended is { IsCompleted: true, Result.Reason: DeviceEndReason.Reset } && _ports is { } ports)
        {
            WiringBeforeReset[_client.Server] = ports.Wiring();
        }

        DriverCall.Finish(Close);
    }

    /// <summary>
    /// Returns the period. PipeWire settles that and the rate only for a client that is running, and until then tells
    /// its defaults.
    /// </summary>
    private int Join()
    {
        int? wanted = _request.BlockFrames;
        bool isTaken = wanted is not { } frames
            || (int.IsPow2(frames) && jack_set_buffer_size(_client.Handle, frames) == 0);
        Activate();
        SpinWait.SpinUntil(
            () => !isTaken || (wanted is null ? _lastPeriodFrames > 0 : _lastPeriodFrames == wanted),
            DriverCall.Timeout);

        int periodFrames = _lastPeriodFrames > 0 ? _lastPeriodFrames : _client.PeriodFrames;
        if (wanted is not null && wanted != periodFrames)
        {
            throw new InvalidInputException(
                $"The JACK server does not take a period of {wanted} samples; " +
                $"choose a power of two, or leave the buffer size out to keep {periodFrames}.");
        }

        if (_request.SampleRate is { } rate && rate != _client.SampleRate)
        {
            throw new InvalidInputException(
                $"The JACK server runs at {_client.SampleRate} Hz, not {rate} Hz; " +
                "start it at that rate, or leave the sample rate out.");
        }

        return periodFrames;
    }

    private void Activate()
    {
        _self = new GCHandle<JackDevice>(this);
        nint self = GCHandle<JackDevice>.ToIntPtr(_self);
        nint client = _client.Handle;
        jack_on_shutdown(client, &OnShutdown, self);
        if (jack_set_process_callback(client, &OnProcess, self) != 0 ||
            jack_set_xrun_callback(client, &OnXrun, self) != 0 ||
            jack_set_sample_rate_callback(client, &OnSampleRate, self) != 0 ||
            jack_set_freewheel_callback(client, &OnFreewheel, self) != 0 ||
            jack_set_latency_callback(client, &OnLatency, self) != 0 ||
            jack_activate(client) != 0)
        {
            throw new InvalidInputException($"The JACK server '{_client.Server}' refuses new clients; restart it.");
        }
    }

    private void Close()
    {
        _latency.Close();
        _client.Dispose();
        _self.Dispose();
    }

    /// <summary>Audio thread.</summary>
    private void Process(JackPorts ports, int frames)
    {
        if (frames > Format.BlockFrames && !Ended.IsCompleted)
        {
            _pump.End(DeviceEndReason.Reset, $"The JACK server's period grew to {frames} samples.");
        }

        for (int done = 0, count; done < frames; done += count)
        {
            count = _pump.Begin(frames - done);
            for (int input = 0; input < _pump.InputChannels; input++)
            {
                ports.Input(input, frames).Slice(done, count).CopyTo(_pump.Input(input));
            }

            _pump.Run();
            for (int output = 0; output < _pump.OutputChannels; output++)
            {
                _pump.Output(output).CopyTo(ports.Output(output, frames)[done..]);
            }
        }
    }

    private static JackDevice From(nint state) => GCHandle<JackDevice>.FromIntPtr(state).Target;

    [UnmanagedCallersOnly]
    private static int OnProcess(int frames, nint state)
    {
        JackDevice device = From(state);
        device._lastPeriodFrames = frames;
        if (device._ports is not { } ports)
        {
            return 0;
        }

        if (!device._freewheeling && device._gate.TryEnter())
        {
            device.Process(ports, frames);
            device._gate.Leave();
            return 0;
        }

        device._pump.KeepAlive();
        for (int output = 0; output < device._pump.OutputChannels; output++)
        {
            ports.Output(output, frames).Clear();
        }

        return 0;
    }

    [UnmanagedCallersOnly]
    private static int OnXrun(nint state)
    {
        if (From(state) is { IsOpen: true } device)
        {
            device._pump.CountXrun();
        }

        return 0;
    }

    [UnmanagedCallersOnly]
    private static int OnSampleRate(int rate, nint state)
    {
        if (From(state) is { IsOpen: true } device && rate != device.Format.SampleRate)
        {
            device._pump.End(DeviceEndReason.Reset, $"The JACK server's sample rate changed to {rate} Hz.");
        }

        return 0;
    }

    /// <summary>While another client renders faster than real time, the microphones are cut off.</summary>
    [UnmanagedCallersOnly]
    private static void OnFreewheel(int starting, nint state)
    {
        JackDevice device = From(state);
        if (starting == 0 && device.IsOpen)
        {
            device._pump.CountXrun();
        }

        device._freewheeling = starting != 0;
    }

    [UnmanagedCallersOnly]
    private static void OnLatency(LatencyMode mode, nint state)
    {
        if (From(state) is { _ports: { } ports } device)
        {
            device._latency.OnChange(ports, mode);
        }
    }

    [UnmanagedCallersOnly]
    private static void OnShutdown(nint state)
    {
        // The news makes the owner close the client, for which JACK 2 cancels this thread. That would abort the process
        // if the thread were still in managed code; with the server gone, it ends by itself.
        if (!OperatingSystem.IsWindows())
        {
            int disable = OperatingSystem.IsMacOS() ? 0 : 1;
            _ = pthread_setcancelstate(disable, out _);
        }

        if (From(state) is { IsOpen: true } device)
        {
            device._pump.End(DeviceEndReason.Lost, $"The JACK server '{device.Format.Name}' has shut down.");
        }
    }

    [LibraryImport("libc")]
    private static partial int pthread_setcancelstate(int state, out int previous);
}
