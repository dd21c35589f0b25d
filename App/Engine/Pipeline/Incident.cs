using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>A stretch of a stream or take that someone who edits it should know about.</summary>
/// <param name="Frame">The first sample concerned.</param>
/// <param name="Frames">How many samples; 0 for a moment.</param>
/// <param name="Input">The device's input that it concerns, from 1, if it concerns just one.</param>
public readonly record struct Incident(
    IncidentKind Kind, long Frame, long Frames = 0, string? Detail = null, int? Input = null)
{
    /// <summary>The part that lies between two positions, counted from the first. Null if there is none.</summary>
    internal Incident? Within(long start, long end)
    {
        (long first, long last) = (Math.Max(Frame, start), Math.Min(Frame + Frames, end));
        return (Frames == 0 ? first == last : first < last)
            ? this with { Frame = first - start, Frames = last - first }
            : null;
    }
}
