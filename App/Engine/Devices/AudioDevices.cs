using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Engine.Devices;

/// <summary>Finds and opens sound hardware.</summary>
internal static class AudioDevices
{
    /// <summary>The back end for a user who names none.</summary>
    public static AudioBackend DefaultBackend => OperatingSystem.IsWindows() ? AudioBackend.Asio : AudioBackend.Jack;

    /// <summary>The devices of one back end that are there now.</summary>
    public static DeviceListing List(AudioBackend backend) => new(backend, [], "This back end is not built yet.");

    /// <summary>Opens a device without starting it.</summary>
    /// <exception cref="InvalidInputException">It is missing, busy or cannot do what is asked.</exception>
    public static IAudioDevice Open(DeviceRequest request) =>
        throw new InvalidInputException($"The {request.Backend} back end is not built yet.");
}
