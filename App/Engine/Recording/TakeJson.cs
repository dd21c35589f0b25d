using System.Globalization;
using System.Text.Json;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Timecode;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>Carries a <see cref="TakeInfo"/> to and from the <see cref="StoredTake"/> of its JSON file.</summary>
public static class TakeJson
{
    public static void Write(Stream stream, TakeInfo take) => Store(take).Write(stream);

    public static TakeInfo Read(string path) => Read(StoredTake.Read(path), path);

    public static TakeInfo Read(StoredTake take, string path)
    {
        try
        {
            return Restore(take, path);
        }
        catch (JsonException failure)
        {
            throw StoredTake.Damaged(path, failure);
        }
    }

    /// <summary>The rig alone, which can be had even if the rest of the file is damaged.</summary>
    public static RigDocument ReadRig(string path) => RigFile.Read(StoredTake.Load(path).Find("rig")
        ?? throw new InvalidInputException($"'{path}' does not say which rig recorded the take; "
            + FrontEnd.Says("name one with --rig.", "re-encode it with the present rig.")));

    public static StoredTake Store(TakeInfo take) => new()
    {
        Name = take.Name,
        Scene = take.Scene,
        Take = take.Take,
        Part = take.Part,
        Note = take.Note,
        Circled = take.IsCircled,
        Project = take.Project.Length > 0 ? take.Project : null,
        Roll = take.Roll.Length > 0 ? take.Roll : null,
        Started = take.Started,
        Timecode = take.Timecode is { } stamp ? Store(stamp, take.SampleRate) : null,
        ExtraTracks = take.Auxiliary.Tracks.Count > 0 ? Store(take.Auxiliary.Tracks) : null,
        LtcInput = take.Auxiliary.LtcInput,
        SampleRate = take.SampleRate,
        Frames = take.Frames,
        EndReason = StoredTake.Ends[take.EndReason],
        StreamFrame = take.StreamFrame,
        Format = StoredWords.SampleFormats[take.Format],
        ClippedSamples = take.ClippedSamples,
        Software = take.Software,
        Device = take.Device,
        Inputs = take.Inputs,
        Encoder = StoredWords.StoreInTake(take.Encoder),
        Model = take.Model,
        Compute = take.Compute,
        Hrtf = take.Hrtf,
        Rig = take.Rig is { } rig ? RigFile.ToJson(rig, Path.GetDirectoryName(rig.Responses?.Path)) : null,
        Chain = take.Chain,
        Markers = [.. take.Markers.Select(marker => new StoredMarker(marker.Frame, marker.Label))],
        Incidents = [.. take.Incidents.Select(incident => new StoredIncident(
            StoredTake.IncidentKinds[incident.Kind], incident.Frame, incident.Frames, incident.Detail,
            incident.Input))],
    };

    private static StoredTrack[] Store(IEnumerable<ExtraTrack> tracks) =>
        [.. tracks.Select(track => new StoredTrack(track.Input, track.Name))];

    public static AuxiliaryInputs Restore(IEnumerable<StoredTrack>? tracks, int? ltcInput) => new()
    {
        Tracks = [.. tracks?.Select(track => new ExtraTrack(track.Input, track.Name)) ?? []],
        LtcInput = ltcInput,
    };

    internal static StoredTimecode Store(TimecodeStamp stamp, int sampleRate) => new(
        stamp.Label(),
        stamp.SamplesSinceMidnight(sampleRate),
        stamp.Rate.Ratio,
        stamp.Rate.IsDropFrame,
        stamp.UserBits.ToString("X8", CultureInfo.InvariantCulture),
        stamp.IsFreeRunning);

    private static TimecodeStamp Restore(StoredTimecode stamp, int sampleRate) => new(
        (double)stamp.TimeReference / sampleRate,
        FrameRate.FromRatio(stamp.Rate, stamp.DropFrame)
            ?? throw new JsonException(null, "$.timecode.rate", null, null),
        uint.TryParse(stamp.UserBits, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out uint bits) ? bits : 0,
        stamp.FreeRunning);

    private static TakeInfo Restore(StoredTake take, string path) => new()
    {
        Name = take.Name,
        Scene = take.Scene,
        Take = take.Take,
        Part = take.Part,
        Note = take.Note,
        IsCircled = take.Circled,
        Project = take.Project ?? "",
        Roll = take.Roll ?? "",
        Started = take.Started,
        Timecode = take.Timecode is { } stamp ? Restore(stamp, take.SampleRate) : null,
        Auxiliary = Restore(take.ExtraTracks, take.LtcInput),
        SampleRate = take.SampleRate,
        Frames = take.Frames,
        EndReason = StoredTake.Ends.Read(take.EndReason),
        StreamFrame = take.StreamFrame,
        Format = StoredWords.SampleFormats.Read(take.Format),
        ClippedSamples = take.ClippedSamples,
        Software = take.Software,
        Device = take.Device,
        Inputs = take.Inputs,
        Encoder = StoredWords.Restore(take.Encoder),
        Model = take.Model,
        Compute = take.Compute,
        Hrtf = take.Hrtf,
        Rig = take.Rig is { } rig ? RigFile.Parse(rig.ToJsonString(), path, deferResponses: true) : null,
        Chain = take.Chain,
        Markers = [.. take.Markers.Select(marker => new Marker(marker.Frame, marker.Label))],

        // A kind of incident from a later release is no reason to refuse the take.
        Incidents =
        [
            .. from incident in take.Incidents
               let kind = StoredTake.IncidentKinds.Find(incident.Kind)
               where kind is not null
               select new Incident(kind.Value, incident.Frame, incident.Frames, incident.Detail, incident.Input),
        ],
    };
}
