namespace RealtimeEncoder.Devices.Platform;

/// <summary>An operating system's own audio interface, where inputs and outputs are separate devices.</summary>
internal interface ISoundSystem : IDisposable
{
    IReadOnlyList<Endpoint> Endpoints(bool capture);

    /// <summary>Opens a stream whose channels are the endpoint's own, neither mixed nor reordered.</summary>
    /// <param name="channels">The least number of channels that will do.</param>
    /// <param name="sampleRate">Null takes the endpoint's. Only a playback stream is ever resampled.</param>
    /// <exception cref="Dsp.InvalidInputException">The endpoint is busy, or cannot do what is asked.</exception>
    ISystemStream Open(Endpoint endpoint, int channels, int? sampleRate, int periodFrames);
}

/// <summary>One direction of one device.</summary>
/// <param name="Id">What the system calls it.</param>
/// <param name="SampleRate">0 if it is not known before a stream is open.</param>
internal sealed record Endpoint(string Name, string Id, bool IsCapture, int Channels, int SampleRate)
{
    public bool IsDefault { get; init; }

    /// <summary>A sound server, which offers any number of channels and mixes them to those that are there.</summary>
    public bool IsMixer { get; init; }

    /// <summary>Why it cannot be opened now, with the remedy.</summary>
    public string? Problem { get; init; }
}
