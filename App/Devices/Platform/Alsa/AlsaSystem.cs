using RealtimeEncoder.Dsp;
using static RealtimeEncoder.Devices.Platform.Alsa.LibAsound;

namespace RealtimeEncoder.Devices.Platform.Alsa;

/// <summary>
/// Linux's sound cards, each opened directly, and the devices of ALSA's configuration, through which PulseAudio and
/// PipeWire are reached. miniaudio is not used here because it takes 16 bits from a card that also has 24.
/// </summary>
internal sealed unsafe class AlsaSystem : ISoundSystem
{
    public const int UsualRate = 48_000;

    /// <summary>PulseAudio's limit. A configured device that offers as many makes them up.</summary>
    private const int MixerChannels = 32;

    /// <summary>Converters and bridges that ALSA offers as if they were devices.</summary>
    private static readonly string[] NotDevices =
        ["null", "sysdefault", "jack", "oss", "lavrate", "samplerate", "speexrate", "speex", "upmix", "vdownmix"];

    public AlsaSystem()
    {
        if (!IsInstalled)
        {
            throw new InvalidInputException("ALSA's library is not installed; install it (on Debian, libasound2).");
        }
    }

    public IReadOnlyList<Endpoint> Endpoints(bool capture) =>
    [
        .. Cards().Concat(ConfiguredNames().Select(name => (Name: name, Id: name)))
            .Select(device => Inspect(new Endpoint(device.Name, device.Id, capture, 0, 0)))
            .OfType<Endpoint>(),
    ];

    public ISystemStream Open(Endpoint endpoint, int channels, int? sampleRate, int periodFrames) =>
        new AlsaStream(endpoint, channels, sampleRate, periodFrames);

    public void Dispose()
    {
    }

    /// <summary>Null for a device that does not work in this direction.</summary>
    private static Endpoint? Inspect(Endpoint endpoint)
    {
        using AlsaPcm? pcm = AlsaPcm.TryOpen(endpoint, out int error);
        if (pcm is null or { MaxChannels: 0 })
        {
            return error == Busy ? endpoint with { Problem = AlsaPcm.Refusal(endpoint.Name, error) } : null;
        }

        bool mixer = endpoint.Id == endpoint.Name && pcm.MaxChannels >= MixerChannels;
        return endpoint with
        {
            Channels = mixer ? MixerChannels : pcm.MaxChannels,
            SampleRate = pcm.ChooseRate(UsualRate),
            IsDefault = endpoint.Id == "default",
            IsMixer = mixer,
        };
    }

    private static IEnumerable<(string Name, string Id)> Cards()
    {
        for (int card = -1; snd_card_next(ref card) == 0 && card >= 0;)
        {
            if (snd_card_get_name(card, out string? name) < 0 || snd_ctl_open(out nint control, $"hw:{card}", 0) < 0)
            {
                continue;
            }

            List<string> ids = [];
            for (int device = -1; snd_ctl_pcm_next_device(control, ref device) == 0 && device >= 0;)
            {
                ids.Add($"hw:{card},{device}");
            }

            _ = snd_ctl_close(control);
            foreach (string id in ids)
            {
                yield return ($"{name} ({id})", id);
            }
        }
    }

    /// <summary>Names with a colon are other ways to a card, which would mix or convert.</summary>
    private static IEnumerable<string> ConfiguredNames()
    {
        List<string> names = ["default"];
        if (snd_device_name_hint(-1, "pcm", out nint* hints) == 0)
        {
            for (nint* hint = hints; *hint != 0; hint++)
            {
                names.Add(snd_device_name_get_hint(*hint, "NAME") ?? "null");
            }

            _ = snd_device_name_free_hint(hints);
        }

        return names.Except(NotDevices).Where(name => !name.Contains(':', StringComparison.Ordinal));
    }
}
