namespace RealtimeEncoder.Engine.Live;

public enum NoticeLevel
{
    Info,
    Warning,
    Error,
}

/// <summary>Something that the user should be told, in whole sentences.</summary>
public sealed record Notice(NoticeLevel Level, string Text)
{
    public static Notice Warning(string text) => new(NoticeLevel.Warning, text);
}
