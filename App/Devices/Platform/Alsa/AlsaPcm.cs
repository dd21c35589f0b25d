using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats;
using static RealtimeEncoder.Devices.Platform.Alsa.LibAsound;

namespace RealtimeEncoder.Devices.Platform.Alsa;

/// <summary>An open ALSA device. Each choice narrows what is left to choose, until <see cref="Commit"/>.</summary>
internal sealed class AlsaPcm : IDisposable
{
    /// <summary>By <c>snd_pcm_format_t</c>, the most exact first.</summary>
    private static readonly (int Code, PcmFormat Format)[] Formats =
    [
        (14, new(4, 0, BigEndian: false)), (10, new(4, 32, BigEndian: false)), (32, new(3, 24, BigEndian: false)),
        (6, new(4, 24, BigEndian: false)), (33, new(3, 24, BigEndian: true)), (2, new(2, 16, BigEndian: false)),
    ];

    private readonly string _name;
    private readonly nint _choices;

    private AlsaPcm(nint handle, string name)
    {
        Handle = handle;
        _name = name;
        _ = snd_pcm_hw_params_malloc(out _choices);
        _ = snd_pcm_hw_params_any(handle, _choices);
        _ = snd_pcm_hw_params_get_channels_max(_choices, out uint channels);
        MaxChannels = (int)Math.Min(channels, short.MaxValue);
    }

    public nint Handle { get; }

    public int MaxChannels { get; }

    /// <summary>Null if the device does not open.</summary>
    public static AlsaPcm? TryOpen(Endpoint endpoint, out int error) =>
        (error = snd_pcm_open(out nint handle, endpoint.Id, endpoint.IsCapture, NonBlocking)) < 0
            ? null
            : new AlsaPcm(handle, endpoint.Name);

    public static string Refusal(string name, int error) => error == Busy
        ? $"'{name}' is in use; close the program that has it, or switch it off in the desktop's sound settings."
        : $"'{name}' does not open ({Describe(error)}); plug it in again, or choose another device.";

    /// <summary>The fewest channels that are enough. Most hardware has only one count.</summary>
    public int ChooseChannels(int least)
    {
        if (snd_pcm_hw_params_set_access(Handle, _choices, InterleavedAccess) < 0)
        {
            throw new InvalidInputException($"'{_name}' does not interleave its channels; "
                + FrontEnd.Says("use --backend jack.", "use it through JACK."));
        }

        int channels = least;
        while (channels < MaxChannels && snd_pcm_hw_params_set_channels(Handle, _choices, channels) < 0)
        {
            channels++;
        }

        Check(snd_pcm_hw_params_set_channels(Handle, _choices, channels));
        return channels;
    }

    /// <summary>The rate nearest to the one wanted.</summary>
    public int ChooseRate(int rate)
    {
        Check(snd_pcm_hw_params_set_rate_near(Handle, _choices, ref rate, 0));
        return rate;
    }

    public PcmFormat ChooseFormat() =>
        Formats.FirstOrDefault(one => snd_pcm_hw_params_set_format(Handle, _choices, one.Code) == 0).Format
            is { Bytes: > 0 } format
            ? format
            : throw new InvalidInputException($"'{_name}' has no 16, 24 or 32-bit format; choose another device.");

    /// <summary>Takes the sizes nearest to those wanted, and prepares the device.</summary>
    public (int PeriodFrames, int BufferFrames) Commit(int periodFrames, int periods)
    {
        nint period = periodFrames;
        Check(snd_pcm_hw_params_set_period_size_near(Handle, _choices, ref period, 0));
        nint buffer = period * periods;
        Check(snd_pcm_hw_params_set_buffer_size_near(Handle, _choices, ref buffer));
        Check(snd_pcm_hw_params(Handle, _choices));
        return ((int)period, (int)buffer);
    }

    public void Dispose()
    {
        snd_pcm_hw_params_free(_choices);
        _ = snd_pcm_close(Handle);
    }

    private void Check(int result)
    {
        if (result < 0)
        {
            throw new InvalidInputException(Refusal(_name, result));
        }
    }
}
