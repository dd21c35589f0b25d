using RealtimeEncoder.Devices.Platform.Alsa;
using RealtimeEncoder.Devices.Platform.MiniAudio;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Devices.Platform;

/// <summary>Lists the operating system's devices, and chooses among them.</summary>
internal static class SystemAudio
{
    /// <exception cref="InvalidInputException">The system's audio library is missing.</exception>
    public static ISoundSystem Connect() => OperatingSystem.IsLinux() ? new AlsaSystem() : new MiniAudioSystem();

    /// <summary>An input and an output of the same name are listed as one device.</summary>
    public static IReadOnlyList<DeviceInfo> List()
    {
        using ISoundSystem system = Connect();
        DeviceInfo[] devices =
        [
            .. from endpoint in system.Endpoints(capture: true).Concat(system.Endpoints(capture: false))
               group endpoint by endpoint.Name into sides
               select new DeviceInfo(
                   sides.Key,
                   sides.FirstOrDefault(side => side.IsCapture)?.Channels ?? 0,
                   sides.FirstOrDefault(side => !side.IsCapture)?.Channels ?? 0,
                   sides.First().SampleRate)
               {
                   IsDefault = sides.Any(side => side.IsDefault),
                   Problem = sides.All(side => side.Problem is not null) ? sides.First().Problem : null,
               },
        ];
        return devices.Length > 0 ? devices : throw Missing("sound device");
    }

    /// <summary>The named endpoint; or else the default, unless only one other can give that many channels.</summary>
    public static Endpoint Choose(IReadOnlyList<Endpoint> endpoints, string? typed, int channels, string kind)
    {
        if (endpoints.Count == 0)
        {
            throw Missing(kind);
        }

        if (typed is not null)
        {
            string name = DeviceNames.Single([.. endpoints.Select(endpoint => endpoint.Name)], typed, kind);
            return endpoints.First(endpoint => endpoint.Name == name);
        }

        Endpoint standard = endpoints.FirstOrDefault(endpoint => endpoint.IsDefault) ?? endpoints[0];
        Endpoint[] fit = [.. endpoints.Where(endpoint => !endpoint.IsMixer && endpoint.Channels >= channels)];
        bool standardWillDo = fit.Contains(standard) || (standard.IsMixer && channels <= OutputRouting.PhonesChannels);
        return standardWillDo ? standard : fit switch
        {
            [] => standard,
            [Endpoint only] => only,
            _ => throw new InvalidInputException(
                $"More than one {kind} would do; " +
                $"choose {DeviceNames.Either(fit.Select(one => one.Name))} {Remedies.WithDevice}."),
        };
    }

    /// <summary>The outputs of the device that captures, if it has any, and otherwise the default ones.</summary>
    public static Endpoint ChooseOutputFor(Endpoint input, IReadOnlyList<Endpoint> outputs, string? typed)
    {
        string[] names = [.. outputs.Select(output => output.Name)];

        // Windows names the two sides of one device "Microphone (Device)" and "Speakers (Device)".
        int bracket = input.Name.IndexOf(" (", StringComparison.Ordinal);
        string?[] clues = [input.Name, typed, bracket < 0 ? null : input.Name[bracket..]];
        string? same = clues.OfType<string>()
            .Select(clue => DeviceNames.Matching(names, clue))
            .FirstOrDefault(matches => matches.Length == 1)?[0];
        return Choose(outputs, same, OutputRouting.PhonesChannels, "output device");
    }

    private static InvalidInputException Missing(string kind) => new(
        $"The system has no {kind}; plug one in" +
        (OperatingSystem.IsLinux() ? ", and start a sound server or join the group 'audio'." : "."));
}
