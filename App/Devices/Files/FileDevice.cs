using System.Diagnostics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Devices.Files;

/// <summary>Plays a recording into the callback at the pace of real time. The outputs go nowhere.</summary>
public sealed class FileDevice : IAudioDevice
{
    private const int DefaultBlockFrames = 256;

    /// <summary>How late a sleeping thread may wake on an idle machine: the system's timer tick and a little.</summary>
    private static readonly TimeSpan TimerSlack = TimeSpan.FromMilliseconds(OperatingSystem.IsWindows() ? 17 : 4);

    private readonly AudioReader _source;
    private readonly BlockPump _pump;
    private readonly float[] _interleaved;
    private readonly Thread _thread;
    private volatile bool _stopping;

    /// <summary>The device owns the source, and disposes it even if the request is refused.</summary>
    public FileDevice(AudioReader source, DeviceRequest request)
    {
        int blockFrames = request.BlockFrames ?? DefaultBlockFrames;
        try
        {
            request.Check();
            ChannelList.Check(request.Inputs, "input", source.Paths[0], source.Channels);
            if (request.SampleRate is { } rate && rate != source.SampleRate)
            {
                throw new InvalidInputException(
                    $"'{source.Paths[0]}' is at {source.SampleRate} Hz, not {rate} Hz; leave the sample rate out.");
            }
        }
        catch
        {
            source.Dispose();
            throw;
        }

        _source = source;
        _pump = new BlockPump(request, blockFrames);
        _interleaved = new float[blockFrames * source.Channels];
        _thread = new Thread(Play) { Name = "File device", IsBackground = true, Priority = ThreadPriority.Highest };
        Format = new DeviceFormat(AudioBackend.File, source.Paths[0], source.SampleRate, blockFrames)
        {
            Outputs = new int[_pump.OutputChannels],
            AvailableInputs = source.Channels,
        };
    }

    public DeviceFormat Format { get; }

    public Task<DeviceEnd> Ended => _pump.Ended;

    public void Start(AudioCallback callback)
    {
        _pump.Connect(callback);
        _thread.Start();
    }

    public void Dispose()
    {
        _stopping = true;
        if (_thread.IsAlive)
        {
            _thread.Join();
        }

        _source.Dispose();
    }

    private void Play()
    {
        var clock = Stopwatch.StartNew();
        TimeSpan due = TimeSpan.Zero;
        bool inputEnded = false;
        while (!_stopping)
        {
            int frames = inputEnded ? 0 : Read();
            bool justEnded = frames == 0 && !inputEnded;
            if (justEnded)
            {
                inputEnded = true;
                Array.Clear(_interleaved);
            }

            frames = _pump.Begin(inputEnded ? Format.BlockFrames : frames);
            _pump.Deinterleave(_interleaved, _source.Channels);
            _pump.Run(inputEnded);
            if (justEnded)
            {
                _pump.End(DeviceEndReason.InputEnded, $"'{Format.Name}' has been played to its end.");
            }

            due = WaitUntil(due + TimeSpan.FromSeconds((double)frames / Format.SampleRate), clock);
        }
    }

    private int Read()
    {
        try
        {
            return _source.Read(_interleaved);
        }
        catch (Exception failure) when (failure is IOException or InvalidInputException)
        {
            _pump.End(DeviceEndReason.Failed, failure.Message);
            return 0;
        }
    }

    /// <summary>
    /// Returns the time from which to count the next block. After a stall the clock slips, because a burst of blocks
    /// to catch up would leave the inference thread no time for them.
    /// </summary>
    private static TimeSpan WaitUntil(TimeSpan due, Stopwatch clock)
    {
        TimeSpan remaining = due - clock.Elapsed;
        if (remaining > TimeSpan.Zero)
        {
            Thread.Sleep((int)Math.Ceiling(remaining.TotalMilliseconds));
        }

        TimeSpan now = clock.Elapsed;
        return now - due > TimerSlack ? now : due;
    }
}
