namespace RealtimeEncoder.Engine.Monitoring.Tracking;

public enum TrackerProtocol
{
    Osc,
    Opentrack,
}

/// <summary>Where head-tracking packets arrive, and which of their axes point the wrong way.</summary>
public sealed record TrackerSettings(TrackerProtocol Protocol)
{
    public const string Loopback = "127.0.0.1";

    /// <summary>The UDP port, or null for the protocol's usual one. With 0 the system picks one.</summary>
    public int? Port { get; init; }

    /// <summary>The address of this computer on which to listen. Other computers cannot reach the default.</summary>
    public string Address { get; init; } = Loopback;

    public bool FlipYaw { get; init; }

    public bool FlipPitch { get; init; }

    public bool FlipRoll { get; init; }

    public int PortOrDefault() => Port ?? (Protocol == TrackerProtocol.Osc ? 9000 : 4242);
}
