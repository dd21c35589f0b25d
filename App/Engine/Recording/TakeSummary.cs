using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>A whole take as its JSON files describe it, for a list or a report.</summary>
/// <param name="Files">Of its first part.</param>
public sealed record TakeSummary(TakeFiles Files, IReadOnlyList<TakeInfo> Parts)
{
    public TakeInfo First => Parts[0];

    /// <summary>It may have been typed after the first part was closed.</summary>
    public string Note => Parts[^1].Note;

    public long Frames => StartOf(Parts[^1]) + Parts[^1].Frames;

    public double Seconds => (double)Frames / First.SampleRate;

    public bool IsUnfinished => Parts.Any(part => part.EndReason == TakeEnd.Open);

    /// <summary>Counted from the start of the take, in the order that <see cref="TakeEdits"/> knows them by.</summary>
    public IReadOnlyList<Marker> Markers =>
        [.. Parts.SelectMany(
            part => part.Markers.Select(marker => marker with { Frame = StartOf(part) + marker.Frame }))];

    /// <param name="take">Any of its parts.</param>
    public static TakeSummary Read(TakeFiles take)
    {
        TakeFiles[] parts = [.. take.Parts().Where(part => part == take || File.Exists(part.Json))];
        return new(parts[0], [.. parts.Select(part => TakeJson.Read(part.Json))]);
    }

    /// <summary>All that an editor must know about it, in a few words each, the worst first.</summary>
    public IReadOnlyList<string> Flags()
    {
        ILookup<IncidentKind, Incident> incidents =
            Parts.SelectMany(part => part.Incidents).ToLookup(each => each.Kind);
        string? If(IncidentKind kind, string flag) => incidents[kind].Any() ? flag : null;
        string InputsOf(IncidentKind kind) =>
            string.Join(", ", incidents[kind].Select(i => i.Input).Distinct().Order());
        string Length(IncidentKind kind) =>
            FormattableString.Invariant(
                $"{(double)incidents[kind].Sum(each => each.Frames) / First.SampleRate:0.0#} s");

        int xruns = incidents[IncidentKind.Xrun].Count();
        string?[] flags =
        [
            IsUnfinished ? "Left unfinished" : Ending(Parts[^1].EndReason),
            Parts.Count < Parts[^1].Part || Parts[^1].EndReason == TakeEnd.Continued ? "A part is missing" : null,
            If(IncidentKind.DiskStall, "Has a gap from a disk stall"),
            If(IncidentKind.WrongRate, "Wrong speed"),
            If(IncidentKind.DeadInput, $"Dead input {InputsOf(IncidentKind.DeadInput)}"),
            If(IncidentKind.Clip, $"Clipped input {InputsOf(IncidentKind.Clip)}"),
            If(IncidentKind.Xrun, $"{xruns} xrun{(xruns == 1 ? "" : "s")}"),
            If(IncidentKind.InvalidSamples, "Invalid samples"),
            Parts.Any(part => part.ClippedSamples > 0) ? "Clipped in 24 bits" : null,
            If(IncidentKind.PluginFailed, "Plug-in failed"),
            If(IncidentKind.Wind, $"Wind for {Length(IncidentKind.Wind)}"),
            If(IncidentKind.TimecodeJump, "Timecode jumped"),
            First switch
            {
                { Timecode.IsFreeRunning: true } => "Timecode ran free",
                { Timecode: null, Auxiliary.LtcInput: not null } => "No timecode",
                _ => null,
            },
            If(IncidentKind.Fallback, $"Linear for {Length(IncidentKind.Fallback)}"),
        ];
        return [.. flags.OfType<string>()];
    }

    private static string? Ending(TakeEnd reason) => reason switch
    {
        TakeEnd.DiskFull => "Ended by a full disk",
        TakeEnd.WriteFailed => "Ended by a disk error",
        TakeEnd.DeviceLost => "Ended by a lost device",
        TakeEnd.Recovered => "Recovered after a crash",
        _ => null,
    };

    private long StartOf(TakeInfo part) => part.StreamFrame - First.StreamFrame;
}
