using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Rigs;

namespace RealtimeEncoder.Formats.Rigs;

/// <summary>Everything in a rig file.</summary>
/// <param name="Geometry">The microphones as they were measured, before the mounting turns them.</param>
public sealed record RigDocument(Rig Geometry)
{
    public string? Description { get; init; }

    public Mounting Mounting { get; init; }

    /// <summary>The corner of the high-pass filter on all inputs, or 0 for none.</summary>
    public double HighPassHz { get; init; }

    /// <summary>One correction for each microphone.</summary>
    public IReadOnlyList<InputCorrection> Inputs
    {
        get =>
            [.. Geometry.Microphones.Select((_, input) => field?.ElementAtOrDefault(input) ?? new InputCorrection())];
        init;
    }

    /// <summary>What was ignored when the file was read, in sentences for the user.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The rig as it is mounted: the one to encode with.</summary>
    public Rig Rig => Mounting.Apply(Geometry);
}
