using RealtimeEncoder.Dsp.Binaural;

namespace RealtimeEncoder.Engine.Live.Metering;

/// <summary>The levels since the reading before, so that no peak is missed.</summary>
public sealed record MeterReading
{
    /// <summary>As the device delivers them, before any trim.</summary>
    public IReadOnlyList<Level> Inputs { get; init; } = [];

    /// <summary>Nine channels: the bus, or the take that is being played.</summary>
    public IReadOnlyList<Level> Ambisonics { get; init; } = [];

    public IReadOnlyList<Level> Phones { get; init; } = [];

    /// <summary>See <see cref="DirectionMap"/>.</summary>
    public byte[] Map { get; init; } = [];

    public HeadPose Head { get; init; }

    public bool IsTracking { get; init; }

    public float LimiterReductionDb { get; init; }
}

/// <summary>In dB from full scale, and never below <see cref="FloorDb"/>.</summary>
public readonly record struct Level(float PeakDb, float RmsDb)
{
    public const float FloorDb = -120;
}
