namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>A stretch of a stream or take that someone who edits it should know about.</summary>
/// <param name="Frame">The first sample concerned.</param>
/// <param name="Frames">How many samples; 0 for a moment.</param>
public readonly record struct Incident(IncidentKind Kind, long Frame, long Frames = 0, string? Detail = null);

public enum IncidentKind
{
    /// <summary>The linear estimate stood in for the neural one, wholly or in a fade.</summary>
    Fallback,

    /// <summary>The device lost audio.</summary>
    Xrun,

    /// <summary>The disk stalled for longer than the buffer lasts, and the files hold silence.</summary>
    DiskStall,

    /// <summary>An input delivered something that is not sound, such as NaN, which was encoded as silence.</summary>
    InvalidSamples,

    /// <summary>The engine or the user changed how the microphones are encoded.</summary>
    SettingChanged,

    /// <summary>
    /// A plug-in failed and was bypassed, or the plug-ins were late and the sound went by without them.
    /// </summary>
    PluginFailed,
}
