using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>A take that has been closed.</summary>
/// <param name="Files">Of the first part.</param>
/// <param name="Parts">More than one where a file reached a size limit, or was lost.</param>
/// <param name="Failure">What the system said, if the take could not be written or closed.</param>
public sealed record TakeResult(TakeFiles Files, IReadOnlyList<TakeInfo> Parts, string? Failure)
{
    public TakeEnd EndReason => Parts[^1].EndReason;

    /// <summary>False if the disk cut it short, or the encoder failed and left its Ambisonics silent.</summary>
    public bool IsWhole => Failure is null && SecondsOf(IncidentKind.EncoderFailed) == 0;

    public double Seconds => (double)Parts.Sum(part => part.Frames) / Parts[0].SampleRate;

    public IEnumerable<Incident> Incidents => TakeInfo.IncidentsOf(Parts);

    public double SecondsOf(IncidentKind kind) => (double)Parts.Sum(part => part.FramesOf(kind)) / Parts[0].SampleRate;
}
