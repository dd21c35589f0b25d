using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Threading;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Devices.Platform;

/// <summary>
/// Inputs and outputs through the operating system. The inputs' clock drives the engine and the outputs follow through
/// a <see cref="ClockBridge"/>, so headphones that drift, stall or are unplugged cannot harm a take.
/// </summary>
internal sealed class SystemDevice : IAudioDevice
{
    private const int LivePeriodFrames = 256;
    private const int PlaybackPeriodFrames = 1024;

    private readonly ISoundSystem _system;
    private readonly BlockPump _pump;
    private readonly Watchdog _watchdog;
    private readonly CallbackGate _gate = new();
    private readonly ClockBridge? _bridge;
    private readonly float[] _toBridge = [];
    private readonly int[] _routes;
    private readonly ISystemStream? _capture;
    private ISystemStream? _playback;
    private bool _disposed;

    public SystemDevice(DeviceRequest request)
        : this(request, SystemAudio.Connect())
    {
    }

    /// <summary>The device owns the system, and disposes it even if the request is refused.</summary>
    public SystemDevice(DeviceRequest request, ISoundSystem system)
    {
        IReadOnlyList<int> inputs = request.Inputs;
        _system = system;
        try
        {
            string name;
            string? warning = null;
            int? availableInputs = null;
            if (inputs.Count == 0)
            {
                Endpoint output = SystemAudio.Choose(
                    system.Endpoints(capture: false), request.Device, OutputRouting.PhonesChannels, "output device");
                name = output.Name;
                _routes =
                    OpenPlayback(request, output, request.SampleRate, request.BlockFrames ?? PlaybackPeriodFrames);
            }
            else
            {
                Endpoint input = Usable(
                    SystemAudio.Choose(system.Endpoints(capture: true), request.Device, inputs.Max(), "input device"));
                (name, availableInputs) = (input.Name, input.Channels);
                ChannelList.Check(inputs, "input", name, input.Channels);
                _capture =
                    system.Open(input, inputs.Max(), request.SampleRate, request.BlockFrames ?? LivePeriodFrames);
                (_routes, warning) = OpenMonitoring(request, input, _capture);
                warning = input.IsMixer
                    ? $"'{name}' is a sound server, which may mix the microphones; "
                        + $"name the interface {Remedies.WithDevice}."
                    : warning;
            }

            ISystemStream clock = _capture ?? _playback!;
            if (_capture is not null && _playback is not null)
            {
                _bridge = new ClockBridge(_playback.Channels, _capture.PeriodFrames, _playback.PeriodFrames);
                _toBridge = new float[_playback.Channels * clock.PeriodFrames];
            }

            Format = new DeviceFormat(AudioBackend.System, name, clock.SampleRate, clock.PeriodFrames)
            {
                Outputs = _routes,
                AvailableInputs = availableInputs,
                InputLatencySamples = _capture?.LatencySamples ?? 0,
                OutputLatencySamples = (_playback?.LatencySamples ?? 0) + (_bridge?.MarginFrames ?? 0),
                Warning = warning,
            };
            _pump = new BlockPump(request, clock.PeriodFrames);
            _watchdog = new Watchdog(_pump, $"'{name}' has stopped delivering audio.");
        }
        catch
        {
            Close();
            throw;
        }
    }

    public DeviceFormat Format { get; }

    public Task<DeviceEnd> Ended => _pump.Ended;

    public void Start(AudioCallback callback)
    {
        void Lost() => _pump.End(DeviceEndReason.Lost, $"'{Format.Name}' has been disconnected.");

        _pump.Connect(callback);
        _playback?.Start(_bridge is null ? new(Play, _pump.CountXrun, Lost) : new(_bridge.Read, () => { }, () => { }));
        _capture?.Start(new StreamClient(Capture, _pump.CountXrun, Lost));
        _watchdog.Start();
    }

    public void Dispose()
    {
        if (!Interlocked.Exchange(ref _disposed, true))
        {
            _watchdog.Dispose();
            _gate.Close();
            DriverCall.Finish(Close);
        }
    }

    private static Endpoint Usable(Endpoint endpoint) =>
        endpoint.Problem is null ? endpoint : throw new InvalidInputException(endpoint.Problem);

    /// <summary>A recording goes ahead without outputs, unless particular ones were asked for.</summary>
    private (int[] Routes, string? Warning) OpenMonitoring(DeviceRequest request, Endpoint input, ISystemStream capture)
    {
        try
        {
            Endpoint output = SystemAudio.ChooseOutputFor(input, _system.Endpoints(capture: false), request.Device);
            return (OpenPlayback(request, output, capture.SampleRate, capture.PeriodFrames), null);
        }
        catch (InvalidInputException problem) when (request.Outputs?.All(output => output == 0) ?? true)
        {
            return (new int[request.AmbisonicChannels + OutputRouting.PhonesChannels],
                $"Nothing will be heard. {problem.Message}");
        }
    }

    private int[] OpenPlayback(DeviceRequest request, Endpoint output, int? sampleRate, int periodFrames)
    {
        // A sound server would fold AmbiX channels into its loudspeakers.
        int available =
            Usable(output).IsMixer && request.Outputs is null ? OutputRouting.PhonesChannels : output.Channels;
        int[] routes = OutputRouting.Resolve(request, output.Name, available);
        _playback = _system.Open(output, Math.Max(routes.Max(), Math.Min(2, available)), sampleRate, periodFrames);
        return routes;
    }

    /// <summary>The inputs' audio thread.</summary>
    private void Capture(Span<float> interleaved)
    {
        int channels = _capture!.Channels;
        while (!interleaved.IsEmpty && _gate.TryEnter())
        {
            int frames = _pump.Begin(interleaved.Length / channels);
            _pump.Deinterleave(interleaved, channels);
            _pump.Run();
            if (_bridge is not null)
            {
                Route(_toBridge);
                _bridge.Write(_toBridge.AsSpan(0, frames * _playback!.Channels));
            }

            interleaved = interleaved[(frames * channels)..];
            _gate.Leave();
        }
    }

    /// <summary>The outputs' audio thread, when there are no inputs.</summary>
    private void Play(Span<float> interleaved)
    {
        int channels = _playback!.Channels;
        while (!interleaved.IsEmpty && _gate.TryEnter())
        {
            int frames = _pump.Begin(interleaved.Length / channels);
            _pump.Run();
            Route(interleaved);
            interleaved = interleaved[(frames * channels)..];
            _gate.Leave();
        }
    }

    private void Route(Span<float> interleaved)
    {
        for (int output = 0; output < _routes.Length; output++)
        {
            if (_routes[output] > 0)
            {
                Interleaving.Insert(_pump.Output(output), _playback!.Channels, _routes[output] - 1, interleaved);
            }
        }
    }

    private void Close()
    {
        _capture?.Dispose();
        _playback?.Dispose();
        _system.Dispose();
    }
}
