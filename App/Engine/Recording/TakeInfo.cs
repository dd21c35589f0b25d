using System.Text.Json.Nodes;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Timecode;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>What a take's JSON file holds. Positions are in samples from the start of its audio files.</summary>
public sealed record TakeInfo
{
    public string Name { get; init; } = "";

    public string Project { get; init; } = "";

    public string Roll { get; init; } = "";

    public string Scene { get; init; } = "";

    public int Take { get; init; }

    /// <summary>Above 1 where a size limit or the loss of a file made the take go on in new files.</summary>
    public int Part { get; init; } = 1;

    public string Note { get; init; } = "";

    /// <summary>Whether the take has been marked as a good one.</summary>
    public bool IsCircled { get; init; }

    /// <summary>The time of the first sample.</summary>
    public DateTimeOffset Started { get; init; }

    /// <summary>At the first sample. Null if none was read, and the files are stamped with the time of day.</summary>
    public TimecodeStamp? Timecode { get; init; }

    public required int SampleRate { get; init; }

    /// <summary>Final only once <see cref="EndReason"/> is no longer <see cref="TakeEnd.Open"/>.</summary>
    public long Frames { get; init; }

    public TakeEnd EndReason { get; init; }

    /// <summary>
    /// How long the encoder had been running at the first sample. At 0, encoding again gives the same.
    /// </summary>
    public long StreamFrame { get; init; }

    public SampleFormat Format { get; init; }

    /// <summary>Samples of the AmbiX and binaural files that 24 bits could not hold.</summary>
    public long ClippedSamples { get; init; }

    public string Software { get; init; } = "";

    public string Device { get; init; } = "";

    /// <summary>The device's channel for each microphone, from 1.</summary>
    public IReadOnlyList<int> Inputs { get; init; } = [];

    public AuxiliaryInputs Auxiliary { get; init; } = new();

    /// <summary>As at the start. Later changes are among the <see cref="Incidents"/>.</summary>
    public EncoderSettings Encoder { get; init; } = new();

    /// <summary>Which model was loaded, if any.</summary>
    public string? Model { get; init; }

    /// <summary>The provider that really ran it.</summary>
    public string? Compute { get; init; }

    /// <summary>The SOFA file of the binaural rendering; null for the built-in head.</summary>
    public string? Hrtf { get; init; }

    /// <summary>Null only if the JSON was lost, and has been made again from the audio files.</summary>
    public required RigDocument? Rig { get; init; }

    /// <summary>A whole chain file, if there were plug-ins.</summary>
    public JsonObject? Chain { get; init; }

    public IReadOnlyList<Marker> Markers { get; init; } = [];

    public IReadOnlyList<Incident> Incidents { get; init; } = [];

    /// <summary>The incidents of all the parts of a take, counted from the start of the first.</summary>
    public static IEnumerable<Incident> IncidentsOf(IReadOnlyList<TakeInfo> parts) =>
        from part in parts
        from incident in part.Incidents
        select incident with { Frame = incident.Frame + part.StreamFrame - parts[0].StreamFrame };

    public long FramesOf(IncidentKind kind) => Incidents.Where(i => i.Kind == kind).Sum(i => i.Frames);

    /// <summary>
    /// What the audio files show on a workstation's time line: the markers, and every flaw in the sound.
    /// </summary>
    public IEnumerable<Marker> Cues() => Markers
        .Concat(Incidents.Where(each => CueOf(each) is not null).Select(each => new Marker(each.Frame, CueOf(each)!)))
        .OrderBy(marker => marker.Frame);

    /// <summary>An incident in a word or two.</summary>
    public static string LabelOf(Incident incident) => CueOf(incident) ?? incident.Kind switch
    {
        IncidentKind.Fallback => "Linear stood in",
        IncidentKind.WrongRate => "Wrong speed",
        IncidentKind.InvalidSamples => "Invalid samples",
        IncidentKind.PluginFailed => "Plug-ins late",
        IncidentKind.BinauralFailed => "Binaural rendering failed",
        IncidentKind.InspectionFailed => "Inputs not checked",
        IncidentKind.Shutdown => "Shutdown",
        _ => incident.Detail ?? "",
    };

    private static string? CueOf(Incident incident) => incident.Kind switch
    {
        IncidentKind.Xrun => "Device xrun",
        IncidentKind.DiskStall => "Disk stall",
        IncidentKind.Clip => $"Clip: {incident.Detail}",
        IncidentKind.DeadInput => $"Dead: {incident.Detail}",
        IncidentKind.CracklingInput => $"Crackle: {incident.Detail}",
        IncidentKind.CopiedInput => $"Same signal: {incident.Detail}",
        IncidentKind.ReversedInput => $"Reversed: {incident.Detail}",
        IncidentKind.LoudInput => $"Too loud: {incident.Detail}",
        IncidentKind.QuietInput => $"Too quiet: {incident.Detail}",
        IncidentKind.Hum => $"Hum: {incident.Detail}",
        IncidentKind.Wind => "Wind",
        IncidentKind.TimecodeJump => "Timecode jump",
        IncidentKind.EncoderFailed => "Encoder failed",

        // A late plug-in may miss a block many times a second.
        IncidentKind.PluginFailed when incident.Frames == 0 => "Plug-in failed",
        _ => null,
    };
}
