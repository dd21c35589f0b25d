using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;

namespace RealtimeEncoder.Engine.Live;

internal enum NoticeLevel
{
    Info,
    Warning,
    Error,
}

/// <summary>Something that the user should be told, in whole sentences.</summary>
internal sealed record Notice(NoticeLevel Level, string Text)
{
    /// <summary>How a take ended, and whatever its editor must know.</summary>
    public static IEnumerable<Notice> About(TakeResult take)
    {
        string name = Path.Combine(take.Files.Folder, take.Files.Name);
        string length = $"{take.Seconds:0.0} s{(take.Parts.Count > 1 ? $" in {take.Parts.Count} parts" : "")}";
        yield return take switch
        {
            { EndReason: TakeEnd.DiskFull } => new(
                NoticeLevel.Error,
                $"The disk is full, so {name} was closed after {length}; make room or record to another folder."),
            { Failure: { } failure } => new(
                NoticeLevel.Error,
                $"Writing {name} failed after {length} ({failure.TrimEnd('.')}); " +
                "check the disk, and run 'rtenc recover'."),
            _ => new(NoticeLevel.Info, $"Saved {name} ({length})."),
        };

        if (take.SecondsOf(IncidentKind.DiskStall) is > 0 and var stalled)
        {
            yield return Warning(
                $"The disk stalled, so {stalled:0.0} s of {take.Files.Name} is silence; it is marked.");
        }

        if (take.Parts.Sum(part => part.Incidents.Count(i => i.Kind == IncidentKind.Xrun)) is > 0 and var xruns)
        {
            yield return Warning($"The device lost audio at {xruns} marked place(s) in {take.Files.Name}.");
        }

        if (take.SecondsOf(IncidentKind.Fallback) is > 0 and var linear)
        {
            yield return Warning($"The linear encoder stood in for {linear:0.00} s of {take.Files.Name}; " +
                $"for a wholly neural take run 'rtenc encode' on {take.Files.Mics}.");
        }

        if (take.SecondsOf(IncidentKind.PluginFailed) is > 0 and var dry)
        {
            yield return Warning(
                $"{dry:0.00} s of {take.Files.Name} went by without the plug-ins; its JSON says where.");
        }

        if (take.Parts.Sum(part => part.ClippedSamples) is > 0 and var clipped)
        {
            yield return Warning($"{clipped} samples clipped in the 24-bit files of {take.Files.Name}; " +
                $"run 'rtenc encode' on {take.Files.Mics} for an unclipped one.");
        }
    }

    public static Notice Warning(string text) => new(NoticeLevel.Warning, text);
}
