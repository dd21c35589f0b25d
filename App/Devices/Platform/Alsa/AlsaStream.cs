using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Threading;
using static RealtimeEncoder.Devices.Platform.Alsa.LibAsound;

namespace RealtimeEncoder.Devices.Platform.Alsa;

/// <summary>Reads or writes an ALSA device one period at a time.</summary>
internal sealed class AlsaStream : ISystemStream
{
    /// <summary>A long capture buffer adds no delay, and rides out a stall of the whole process.</summary>
    private const int CapturePeriods = 64;
    private const int PlaybackPeriods = 4;
    private const int WaitMilliseconds = 100;

    private readonly AlsaPcm _pcm;
    private readonly bool _capture;
    private readonly PcmFormat _format;
    private readonly byte[] _bytes;
    private readonly float[] _samples;
    private Thread? _thread;
    private volatile bool _stopping;

    public AlsaStream(Endpoint endpoint, int channels, int? sampleRate, int periodFrames)
    {
        _capture = endpoint.IsCapture;
        _pcm = AlsaPcm.TryOpen(endpoint, out int error)
            ?? throw new InvalidInputException(AlsaPcm.Refusal(endpoint.Name, error));
        try
        {
            Channels = _pcm.ChooseChannels(channels);
            SampleRate = _pcm.ChooseRate(sampleRate ?? AlsaSystem.UsualRate);
            if (sampleRate is { } wanted && wanted != SampleRate)
            {
                throw new InvalidInputException(
                    $"'{endpoint.Name}' does not run at {wanted} Hz; use {SampleRate} Hz, or another device.");
            }

            _format = _pcm.ChooseFormat();
            (PeriodFrames, int bufferFrames) = _pcm.Commit(periodFrames, _capture ? CapturePeriods : PlaybackPeriods);
            LatencySamples = _capture ? PeriodFrames : bufferFrames;
            _samples = new float[PeriodFrames * Channels];
            _bytes = new byte[_samples.Length * _format.Bytes];
        }
        catch
        {
            _pcm.Dispose();
            throw;
        }
    }

    public int Channels { get; }

    public int SampleRate { get; }

    public int PeriodFrames { get; }

    public int LatencySamples { get; }

    public void Start(StreamClient client)
    {
        _thread = new Thread(() => Run(client)) { Name = _capture ? "ALSA in" : "ALSA out", IsBackground = true };
        _thread.Start();
    }

    public void Dispose()
    {
        _stopping = true;
        _thread?.Join();
        _pcm.Dispose();
    }

    private void Run(StreamClient client)
    {
        AudioPriority.Raise(AudioPriority.Callback);

        // Playback starts with a buffer of silence, so that the engine's first and slowest blocks are not late.
        for (int frames = 0; !_capture && frames < LatencySamples && Transfer(client); frames += PeriodFrames)
        {
        }

        while (Transfer(client))
        {
            if (_capture)
            {
                _format.Read(_bytes, _samples);
                client.Exchange(_samples);
            }
            else
            {
                Array.Clear(_samples);
                client.Exchange(_samples);
                _format.Write(_samples, _bytes);
            }
        }
    }

    /// <summary>Moves one period, which also starts the device. False when the stream is over.</summary>
    private bool Transfer(StreamClient client)
    {
        int frameBytes = Channels * _format.Bytes;
        for (int done = 0; done < PeriodFrames && !_stopping;)
        {
            Span<byte> rest = _bytes.AsSpan(done * frameBytes);
            int result = (int)(_capture
                ? snd_pcm_readi(_pcm.Handle, rest, PeriodFrames - done)
                : snd_pcm_writei(_pcm.Handle, rest, PeriodFrames - done));
            if (result > 0)
            {
                done += result;
            }
            else if (result is 0 or TryAgain or Interrupted)
            {
                _ = snd_pcm_wait(_pcm.Handle, WaitMilliseconds);
            }
            else if (result is Xrun or Suspended && snd_pcm_prepare(_pcm.Handle) == 0)
            {
                client.Xrun();
            }
            else
            {
                client.Lost();
                return false;
            }
        }

        return !_stopping;
    }
}
