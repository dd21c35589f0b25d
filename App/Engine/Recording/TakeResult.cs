using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>A take that has been closed.</summary>
/// <param name="Files">Of the first part.</param>
/// <param name="Parts">More than one only on a file system with a size limit.</param>
/// <param name="Failure">What the system said, if the take could not be written or closed.</param>
public sealed record TakeResult(TakeFiles Files, IReadOnlyList<TakeInfo> Parts, string? Failure)
{
    public TakeEnd EndReason => Parts[^1].EndReason;

    public double Seconds => (double)Parts.Sum(part => part.Frames) / Parts[0].SampleRate;

    public double SecondsOf(IncidentKind kind) => (double)Parts.Sum(part => part.FramesOf(kind)) / Parts[0].SampleRate;
}
