namespace RealtimeEncoder.Formats.Takes;

/// <summary>A take's JSON has these names in camel case, so one may be added and none may change.</summary>
public enum TakeEnd
{
    /// <summary>The take is being recorded, or its recorder was killed.</summary>
    Open,
    Stopped,

    /// <summary>The take goes on in its next part.</summary>
    Continued,
    DeviceLost,
    DiskFull,
    WriteFailed,

    /// <summary>The take was left open, and has been repaired.</summary>
    Recovered,
}
