using RealtimeEncoder.Devices.Asio;
using RealtimeEncoder.Devices.Jack;
using RealtimeEncoder.Devices.Platform;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats;

namespace RealtimeEncoder.Devices;

/// <summary>Finds and opens sound hardware.</summary>
public static class AudioDevices
{
    /// <summary>The back end for a user who names none.</summary>
    public static AudioBackend DefaultBackend => Backends[0];

    /// <summary>The back ends for hardware that this operating system can have, the most suitable first.</summary>
    public static IReadOnlyList<AudioBackend> Backends { get; } =
        OperatingSystem.IsWindows() ? [AudioBackend.Asio, AudioBackend.System, AudioBackend.Jack]
        : OperatingSystem.IsMacOS() ? [AudioBackend.System, AudioBackend.Jack]
        : [AudioBackend.Jack, AudioBackend.System];

    /// <summary>The devices of one back end that are there now.</summary>
    public static DeviceListing List(AudioBackend backend)
    {
        try
        {
            return new DeviceListing(backend, backend switch
            {
                AudioBackend.Asio => AsioDrivers.List(),
                AudioBackend.Jack => JackClient.List(),
                AudioBackend.System => SystemAudio.List(),
                _ => throw NoHardware(),
            });
        }
        catch (InvalidInputException problem)
        {
            return new DeviceListing(backend, [], problem.Message);
        }
    }

    /// <summary>Opens a device without starting it.</summary>
    /// <exception cref="InvalidInputException">It is missing, busy or cannot do what is asked.</exception>
    public static IAudioDevice Open(DeviceRequest request)
    {
        request.Check();
        return request.Backend switch
        {
            AudioBackend.Asio => new AsioDevice(request),
            AudioBackend.Jack => new JackDevice(request),
            AudioBackend.System => new SystemDevice(request),
            _ => throw NoHardware(),
        };
    }

    private static InvalidInputException NoHardware() =>
        new($"The file back end has no devices; give it a file {FrontEnd.Says("with --input", "under Set-up")}.");
}
