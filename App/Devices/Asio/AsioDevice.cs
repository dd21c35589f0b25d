using NAudio.Wave.Asio;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Threading;

namespace RealtimeEncoder.Devices.Asio;

/// <summary>
/// A stream on an ASIO driver. It uses NAudio's lowest layer, because those above allocate in the callback, take only
/// neighbouring channels and decline the driver's messages.
/// </summary>
internal sealed class AsioDevice : IAudioDevice
{
    private const int RateWithoutClock = 48_000;

    private readonly LoadedDriver _loaded;
    private readonly AsioDriver _driver;
    private readonly BlockPump _pump;
    private readonly StallWatch _watch;
    private readonly CallbackGate _gate = new();
    private volatile DeviceFormat _format;
    private volatile AsioBuffers? _buffers;
    private bool _wantsOutputReady;
    private bool _disposed;

    public AsioDevice(DeviceRequest request)
    {
        _loaded = AsioDrivers.Load(request.Device, request.Inputs.DefaultIfEmpty().Max());
        try
        {
            (_driver, _format) = _loaded.Call(driver => (driver, Negotiate(driver, _loaded.Info.Name, request)));
            _pump = new BlockPump(request, _format.BlockFrames);
            _watch = new StallWatch(_pump, $"'{_format.Name}' has stopped delivering audio.");
            Action readLatencies = ReadLatencies;
            var notices = new AsioNotices(_format, _pump, () => _loaded.Post(readLatencies));
            var callbacks = new AsioCallbacks
            {
                pasioMessage = notices.OnMessage,
                psampleRateDidChange = notices.OnSampleRate,
                pbufferSwitch = (half, _) => Exchange(half),
                pbufferSwitchTimeInfo = (time, half, _) =>
                {
                    notices.OnTime(time);
                    Exchange(half);
                    return 0;
                },
            };
            _loaded.Keep(callbacks);
            _loaded.Call(_ => Prepare(request, callbacks));
        }
        catch
        {
            Release();
            throw;
        }
    }

    public DeviceFormat Format => _format;

    public Task<DeviceEnd> Ended => _pump.Ended;

    public void Start(AudioCallback callback)
    {
        _pump.Connect(callback);
        _loaded.Call(driver => driver.Start());
        _watch.Start();
    }

    public bool ShowControlPanel() => !_disposed && _loaded.ShowControlPanel();

    public void Dispose()
    {
        if (!Interlocked.Exchange(ref _disposed, true))
        {
            _watch.Dispose();
            _gate.Close();
            Release();
        }
    }

    /// <summary>Driver's thread. The rate comes first, since the channels and buffer sizes depend on it.</summary>
    private static DeviceFormat Negotiate(AsioDriver driver, string name, DeviceRequest request)
    {
        int present = driver.Rate();
        int rate = request.SampleRate ?? (present > 0 ? present : RateWithoutClock);
        if (rate != present && !driver.TrySetRate(rate))
        {
            throw new InvalidInputException(
                $"'{name}' does not run at {rate} Hz; check its clock source, or choose another sample rate.");
        }

        driver.GetChannels(out int inputs, out int outputs);
        ChannelList.Check(request.Inputs, "input", name, inputs);
        var sizes = AsioBufferSizes.Of(driver);
        int frames = request.BlockFrames ?? sizes.Preferred;
        return frames > 0 && sizes.Allow(frames)
            ? new DeviceFormat(AudioBackend.Asio, name, rate, frames)
            {
                Outputs = OutputRouting.Resolve(request, name, outputs),
            }
            : throw new InvalidInputException($"'{name}' has no buffer of {frames} samples; {sizes.Remedy()}.");
    }

    /// <summary>Driver's thread. Using <c>outputReady</c> can shorten the latency, so that is read last.</summary>
    private void Prepare(DeviceRequest request, AsioCallbacks callbacks)
    {
        _buffers = new AsioBuffers(_driver, request.Inputs, _format.Outputs, _format.BlockFrames, callbacks);
        _wantsOutputReady = _driver.OutputReady() == AsioError.ASE_OK;
        ReadLatencies();
    }

    /// <summary>Driver's thread.</summary>
    private void ReadLatencies()
    {
        if (_buffers is not null && _driver.GetLatencies(out int input, out int output) == AsioError.ASE_OK)
        {
            _format = _format with { InputLatencySamples = input, OutputLatencySamples = output };
        }
    }

    /// <summary>Audio thread.</summary>
    private void Exchange(int half)
    {
        if (_buffers is not { } buffers)
        {
            return;
        }

        if (_gate.TryEnter())
        {
            buffers.Exchange(half, _pump);
            _gate.Leave();
        }
        else
        {
            // asio.h lets a driver call again before the last call has returned. That block is lost.
            buffers.Silence(half);
            _pump.CountXrun();
        }

        if (_wantsOutputReady)
        {
            _driver.OutputReady();
        }
    }

    private void Release()
    {
        _loaded.Post(() =>
        {
            if (_buffers is not null)
            {
                _driver.Stop();
                _buffers = null;
                _driver.DisposeBuffers();
            }
        });
        _loaded.Dispose();
    }
}
