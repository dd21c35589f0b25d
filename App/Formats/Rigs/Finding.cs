namespace RealtimeEncoder.Formats.Rigs;

public enum Severity
{
    /// <summary>Checked, and in order.</summary>
    Fine,

    /// <summary>Wrong, and mended in the corrected rig.</summary>
    Corrected,

    /// <summary>Worth knowing or doing, but no obstacle.</summary>
    Advice,

    /// <summary>Wrong in a way that only the user can mend.</summary>
    Fault,
}

/// <summary>What calibration or measuring says of one thing, in sentences for the user.</summary>
public sealed record Finding(Severity Severity, string Text);
