using System.Text.Json;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>Carries a <see cref="TakeInfo"/> to and from the <see cref="StoredTake"/> of its JSON file.</summary>
public static class TakeJson
{
    public static void Write(Stream stream, TakeInfo take) => Store(take).Write(stream);

    public static TakeInfo Read(string path)
    {
        try
        {
            return Restore(StoredTake.Read(path), path);
        }
        catch (JsonException failure)
        {
            throw StoredTake.Spoilt(path, failure);
        }
    }

    /// <summary>The rig alone, which can be had even if the rest of the file has been spoilt.</summary>
    public static RigDocument ReadRig(string path) => RigFile.Read(StoredTake.Load(path)["rig"]);

    public static StoredTake Store(TakeInfo take) => new()
    {
        Name = take.Name,
        Scene = take.Scene,
        Take = take.Take,
        Part = take.Part,
        Note = take.Note,
        Circled = take.IsCircled,
        Started = take.Started,
        SampleRate = take.SampleRate,
        Frames = take.Frames,
        EndReason = StoredWords.TakeEnds[take.EndReason],
        StreamFrame = take.StreamFrame,
        Format = StoredWords.SampleFormats[take.Format],
        ClippedSamples = take.ClippedSamples,
        Software = take.Software,
        Device = take.Device,
        Inputs = take.Inputs,
        Encoder = StoredWords.Store(take.Encoder, (int)take.Encoder.Order),
        Model = take.Model,
        Compute = take.Compute,
        Hrtf = take.Hrtf,
        Rig = RigFile.ToJson(take.Rig, Path.GetDirectoryName(take.Rig.Responses?.Path)),
        Chain = take.Chain,
        Markers = [.. take.Markers.Select(marker => new StoredMarker(marker.Frame, marker.Label))],
        Incidents = [.. take.Incidents.Select(incident => new StoredIncident(
            StoredWords.IncidentKinds[incident.Kind], incident.Frame, incident.Frames, incident.Detail,
            incident.Input))],
    };

    private static TakeInfo Restore(StoredTake take, string path) => new()
    {
        Name = take.Name,
        Scene = take.Scene,
        Take = take.Take,
        Part = take.Part,
        Note = take.Note,
        IsCircled = take.Circled,
        Started = take.Started,
        SampleRate = take.SampleRate,
        Frames = take.Frames,
        EndReason = StoredWords.TakeEnds.Read(take.EndReason),
        StreamFrame = take.StreamFrame,
        Format = StoredWords.SampleFormats.Read(take.Format),
        ClippedSamples = take.ClippedSamples,
        Software = take.Software,
        Device = take.Device,
        Inputs = take.Inputs,
        Encoder = StoredWords.Restore(
            take.Encoder, take.Encoder.Order == 1 ? AmbisonicOrder.First : AmbisonicOrder.Second),
        Model = take.Model,
        Compute = take.Compute,
        Hrtf = take.Hrtf,
        Rig = RigFile.Parse(
            take.Rig?.ToJsonString() ?? throw new JsonException(null, "$.rig", null, null), path, deferResponses: true),
        Chain = take.Chain,
        Markers = [.. take.Markers.Select(marker => new Marker(marker.Frame, marker.Label))],

        // A kind of incident from a later release is no reason to refuse the take.
        Incidents =
        [
            .. from incident in take.Incidents
               let kind = StoredWords.IncidentKinds.Find(incident.Kind)
               where kind is not null
               select new Incident(kind.Value, incident.Frame, incident.Frames, incident.Detail, incident.Input),
        ],
    };
}
