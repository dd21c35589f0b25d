using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>Why claps give no rig.</summary>
internal enum MeasurementFault
{
    None,
    TooFewClaps,

    /// <summary>An input does not hear the claps: see <see cref="MeasurementResult.Deaf"/>.</summary>
    DeafInput,

    /// <summary>The claps came from too few directions for the accuracy that is needed.</summary>
    TooFewDirections,

    /// <summary>They came from one height, and there is no rough rig to take the heights from.</summary>
    OneHeight,

    /// <summary>The capsules are on a line, whose length trades against the claps' angles.</summary>
    Line,

    /// <summary>
    /// The first three claps are not at right angles, and there is no rough rig to give the axes. The positions are
    /// right but for a turn or a mirroring.
    /// </summary>
    NoAxes,

    /// <summary>The levels change with direction, and there is no rough rig to say why.</summary>
    Directional,

    /// <summary>What was measured does not resemble the rough rig.</summary>
    OtherRig,
}

/// <summary>Why positions of a rough rig were left as they are.</summary>
internal enum KeptPositions
{
    None,

    /// <summary>The claps came from one height.</summary>
    Heights,

    /// <summary>Some directional capsules are so close that their own phase outweighs their spacing.</summary>
    CloseCapsules,

    /// <summary>The whole rig is too small.</summary>
    SmallRig,

    /// <summary>Measured responses take the place of the positions.</summary>
    Responses,
    Line,
}

/// <param name="Direction">Null until there are enough claps to tell.</param>
/// <param name="IsUsed">False for one that was clipped, or that does not fit the others.</param>
internal sealed record HeardClap(double Seconds, Direction? Direction, bool IsUsed, bool IsClipped)
{
    public static HeardClap Of(Clap clap, bool isUsed, Direction? direction = null) =>
        new(clap.Seconds, direction, isUsed, clap.IsClipped);
}

/// <summary>What claps have shown of a rig. Lists have an entry for each input.</summary>
internal sealed record MeasurementResult(IReadOnlyList<HeardClap> Claps, MeasurementFault Fault)
{
    public IReadOnlyList<Position> Positions { get; init; } = [];

    /// <summary>The standard errors of the positions. Empty if all were kept.</summary>
    public IReadOnlyList<double> UncertaintiesMetres { get; init; } = [];

    /// <summary>The rough rig's microphone that is plugged into each input, from 0.</summary>
    public IReadOnlyList<int> Microphones { get; init; } = [];

    /// <inheritdoc cref="CableOrderSearch.Doubtful"/>
    public IReadOnlyList<int> Doubtful { get; init; } = [];

    public IReadOnlyList<int> Deaf { get; init; } = [];

    /// <summary>Empty if the capsules' patterns hide it.</summary>
    public IReadOnlyList<bool> Inverted { get; init; } = [];

    /// <summary>Relative to the median input.</summary>
    public IReadOnlyList<double> DelaysSeconds { get; init; } = [];

    /// <summary>Relative to the median input.</summary>
    public IReadOnlyList<double> LevelsDb { get; init; } = [];

    public KeptPositions Kept { get; init; }

    /// <summary>Whether the capsules lie in a plane, whose two sides sound the same.</summary>
    public bool IsFlat { get; init; }

    /// <summary>How far the inputs' levels change with direction, as a root mean square.</summary>
    public double ShadingDb { get; init; }

    /// <summary>How far the first claps are from the result's axes, at most. Null if they marked none.</summary>
    public double? AxesErrorDegrees { get; init; }
}
