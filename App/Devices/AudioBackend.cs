namespace RealtimeEncoder.Devices;

public enum AudioBackend
{
    Asio,
    Jack,

    /// <summary>WASAPI, Core Audio, or on Linux ALSA and PulseAudio.</summary>
    System,

    /// <summary>Recorded or simulated microphones, played at the pace of real time.</summary>
    File,
}
