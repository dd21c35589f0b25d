using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Timecode;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>Describes a take whose JSON is missing or spoilt, from all else that knows something of it.</summary>
internal static partial class TakeSalvage
{
    /// <summary>Null if nothing says even its sample rate.</summary>
    /// <param name="other">Another part of the same take, if any can be read.</param>
    public static StoredTake? Describe(TakeFiles files, StoredTake? other)
    {
        if (StoredTake.TryRead(StoredTake.DraftOf(files.Json)) is { } draft)
        {
            return draft;
        }

        JsonObject known = FromAudio(files, other) is { } heard ? heard.ToJson() : [];
        foreach ((string name, JsonNode? value) in WholeFields(files.Json))
        {
            // A field may be whole and still wrong, after an edit by hand.
            JsonNode? before = known[name]?.DeepClone();
            known[name] = value;
            if (known.ContainsKey("sampleRate") && Parse(known, files.Json) is null)
            {
                known.Remove(name);
                if (before is not null)
                {
                    known[name] = before;
                }
            }
        }

        return Parse(known, files.Json);
    }

    /// <summary>Null unless a header has a frame rate, without which its stamp is the time of day.</summary>
    public static StoredTimecode? TimecodeOf(AudioMetadata slate, int sampleRate) =>
        RateOf(slate) is { } rate
            ? TakeJson.Store(
                new TimecodeStamp((double)(slate.TimeReferenceSamples ?? 0) / sampleRate, rate, 0), sampleRate)
                with
            { UserBits = slate.UserBits ?? "00000000" }
            : null;

    private static StoredTake? Parse(JsonObject fields, string path)
    {
        try
        {
            var take = StoredTake.Read(JsonSerializer.SerializeToElement(fields), path);
            _ = TakeJson.Read(take, path);
            return take;
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>
    /// The fields that still make sense. The recorder begins a line with each, indented by two spaces.
    /// </summary>
    private static IEnumerable<(string Name, JsonNode? Value)> WholeFields(string path)
    {
        byte[] json = File.Exists(path) ? File.ReadAllBytes(path) : [];
        return FieldStart().Matches(Encoding.Latin1.GetString(json))
            .Select(field => (field.Groups[1].Value, Content: ValueAt(json.AsSpan(field.Index + field.Length))))
            .Where(field => field.Content is not null);
    }

    private static JsonNode? ValueAt(ReadOnlySpan<byte> json)
    {
        try
        {
            var reader = new Utf8JsonReader(json, isFinalBlock: false, default);
            return JsonNode.Parse(ref reader);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    [GeneratedRegex("^  \"([A-Za-z]+)\":", RegexOptions.Multiline)]
    private static partial Regex FieldStart();

    /// <param name="other">Another part of the same take, which was made in the same way.</param>
    private static StoredTake? FromAudio(TakeFiles files, StoredTake? other)
    {
        Dictionary<string, WaveFacts> waves = files.Audio().Select(path => (path, Facts: WaveRepair.TryDescribe(path)))
            .Where(wave => wave.Facts is not null).ToDictionary(wave => wave.path, wave => wave.Facts!);
        if (waves.Values.FirstOrDefault() is not { Format.SampleRate: var rate, Metadata: var slate } any)
        {
            return null;
        }

        DateTime began = slate.Origination ?? File.GetCreationTime(waves.Keys.First());
        WaveFacts? field = waves.GetValueOrDefault(files.Ambix);
        WaveFacts? rendering = field ?? waves.GetValueOrDefault(files.Binaural);
        StoredTake take = other ?? new StoredTake
        {
            SampleRate = rate,
            Format = StoredWords.SampleFormats[rendering?.Format.Samples ?? SampleFormat.Float32],
            Encoder = new() { Order = field is null ? 2 : (int)AmbisonicOrders.Of(field.Format.Channels) },
            Software = slate.Originator ?? "",
            Project = slate.Project,
            Roll = slate.Tape,
            Scene = slate.Scene ?? "",
            Take = int.TryParse(slate.Take, CultureInfo.InvariantCulture, out int number) ? number : 0,
            Note = slate.Note ?? "",
            ExtraTracks = waves.GetValueOrDefault(files.Extra)?.Metadata.TrackNames.Select(
                name => new StoredTrack(0, name)).ToArray(),
        };
        return take with
        {
            Name = files.Name,
            Part = files.PartNumber,
            EndReason = StoredTake.Ends[TakeEnd.Open],
            StreamFrame = take.StreamFrame + (other is null ? 0 : FramesAfter(other, files, slate)),
            Started = began,
            Timecode = TimecodeOf(slate, rate),
            Markers = [.. any.Metadata.Markers.Select(marker => new StoredMarker(marker.Frame, marker.Label))],
            Incidents = [],
        };
    }

    /// <summary>By the time references in two parts' headers, which start again at midnight.</summary>
    private static long FramesAfter(StoredTake other, TakeFiles files, AudioMetadata slate)
    {
        AudioMetadata? otherSlate = WaveRepair.TryDescribe(files.Part(other.Part).Mics)?.Metadata;
        long frames = slate.TimeReferenceSamples - otherSlate?.TimeReferenceSamples ?? 0;
        int direction = Math.Sign(files.PartNumber - other.Part);
        double daySeconds = RateOf(slate)?.SecondsPerDay ?? TimeSpan.SecondsPerDay;
        return direction * frames < 0 ? frames + (long)Math.Round(direction * daySeconds * other.SampleRate) : frames;
    }

    private static FrameRate? RateOf(AudioMetadata slate) =>
        FrameRate.FromRatio(slate.TimecodeRate ?? "", slate.TimecodeFlag == "DF");
}
