namespace RealtimeEncoder.Engine.Live;

public enum NoticeLevel
{
    Info,
    Warning,
    Error,
}

/// <summary>A trouble that lasts, and that may pass.</summary>
public enum NoticeCause
{
    NoDevice,
    DeadInput,

    /// <summary>It lasts as long as a clip light is lit.</summary>
    Clipping,
    LowDisk,
    NoTimecode,

    /// <summary>It lasts until every plug-in of the rack runs, which the window sees for itself.</summary>
    PluginFailure,

    /// <summary>It lasts until the engine accepts another change of the settings.</summary>
    RefusedChange,

    /// <summary>It lasts until the network keeps up at the steps that were asked for, or is no longer used.</summary>
    Overload,
}

/// <summary>Something that the user should be told, in whole sentences.</summary>
/// <param name="Cause">What it is about, if that may pass. A notice with no text says that it has.</param>
public sealed record Notice(NoticeLevel Level, string Text, NoticeCause? Cause = null)
{
    /// <summary>Whether this only takes back the earlier notices of its cause.</summary>
    public bool IsWithdrawal => Text.Length == 0;

    public static Notice Warning(string text, NoticeCause? cause = null) => new(NoticeLevel.Warning, text, cause);
}
