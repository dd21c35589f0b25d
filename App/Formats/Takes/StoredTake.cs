using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Takes;

/// <summary>
/// A take's JSON file, field for field. The names and types here are the format: one may be added, and none may
/// change. Positions are in samples from the start of the audio files.
/// </summary>
public sealed record StoredTake
{
    public const int CurrentVersion = 1;

    /// <summary>A plug-in's state may hold impulse responses.</summary>
    public const int MaxBytes = 64 << 20;

    private static readonly JsonSerializerOptions Options =
        new(JsonText.Readable) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public static Vocabulary<TakeEnd> Ends { get; } = new("$.endReason");

    public static Vocabulary<IncidentKind> IncidentKinds { get; } = new("$.incidents");

    public int Version { get; init; } = CurrentVersion;

    public string Name { get; init; } = "";

    public string? Project { get; init; }

    public string? Roll { get; init; }

    public string Scene { get; init; } = "";

    public int Take { get; init; }

    public int Part { get; init; } = 1;

    public string Note { get; init; } = "";

    public bool Circled { get; init; }

    public DateTimeOffset Started { get; init; }

    public StoredTimecode? Timecode { get; init; }

    public required int SampleRate { get; init; }

    public long Frames { get; init; }

    public string EndReason { get; init; } = Ends[TakeEnd.Open];

    public long StreamFrame { get; init; }

    public string Format { get; init; } = "float32";

    public long ClippedSamples { get; init; }

    public string Software { get; init; } = "";

    public string Device { get; init; } = "";

    public IReadOnlyList<int> Inputs { get; init; } = [];

    public IReadOnlyList<StoredTrack>? ExtraTracks { get; init; }

    public int? LtcInput { get; init; }

    public StoredEncoder<int> Encoder { get; init; } = new() { Order = 2 };

    public string? Model { get; init; }

    public string? Compute { get; init; }

    public string? Hrtf { get; init; }

    /// <summary>A whole rig file.</summary>
    public JsonObject? Rig { get; init; }

    /// <summary>A whole chain file.</summary>
    public JsonObject? Chain { get; init; }

    public IReadOnlyList<StoredMarker> Markers { get; init; } = [];

    public IReadOnlyList<StoredIncident> Incidents { get; init; } = [];

    /// <summary>Null for a take that was recorded here.</summary>
    public StoredImport? Imported { get; init; }

    /// <summary>How the later encodings were made. This and what follows are in the take's first part.</summary>
    public IReadOnlyList<StoredVersion>? Versions { get; init; }

    public int? PreferredVersion { get; init; }

    /// <summary>Where exports begin, counted through all the parts.</summary>
    public long? InFrame { get; init; }

    public long? OutFrame { get; init; }

    /// <summary>Null if the word for it is not known.</summary>
    [JsonIgnore]
    public TakeEnd? End => Ends.Find(EndReason);

    /// <summary>Whether the take is being recorded, or its recorder was killed.</summary>
    [JsonIgnore]
    public bool IsOpen => End == TakeEnd.Open;

    /// <summary>What a user or a later release has added, which is written back as it came.</summary>
    [JsonExtensionData]
    public Dictionary<string, JsonElement>? OtherFields { get; set; }

    /// <summary>The file as plain JSON, of which a part can be used even if the rest is damaged.</summary>
    public static JsonItem Load(string path)
    {
        JsonItem root = JsonItem.Load(path, "take file", MaxBytes);
        root.RequireVersion(CurrentVersion);
        return root;
    }

    /// <summary>Where the next state of a JSON file is written before it takes the file's place.</summary>
    public static string DraftOf(string path) => path + ".new";

    public static StoredTake Read(string path) => Read(Load(path).Element, path);

    public static StoredTake Read(JsonElement root, string path)
    {
        try
        {
            return root.Deserialize<StoredTake>(Options) is { SampleRate: > 0 } take
                && take.Markers.Concat<object?>(take.Incidents).Concat(take.ExtraTracks ?? [])
                    .Concat(take.Versions ?? []).All(item => item is not null)
                ? take
                : throw new JsonException();
        }
        catch (JsonException failure)
        {
            throw Damaged(path, failure);
        }
    }

    /// <summary>Null if the file is missing or damaged.</summary>
    public static StoredTake? TryRead(string path)
    {
        try
        {
            return Read(path);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>Tells a file from a later release, which must be left alone, from one that is damaged.</summary>
    public static void RefuseIfLater(string path)
    {
        JsonItem root;
        try
        {
            root = JsonItem.Load(path, "take file", MaxBytes);
        }
        catch (InvalidInputException)
        {
            return;
        }

        if (root.Kind == JsonValueKind.Object)
        {
            root.RequireVersion(CurrentVersion);
        }
    }

    public static InvalidInputException Damaged(string path, JsonException failure) =>
        new($"'{path}' does not describe a take (at {failure.Path ?? "$"}); {Remedies.Repair}.", failure);

    public JsonObject ToJson() => JsonSerializer.SerializeToNode(this, Options)!.AsObject();

    /// <summary>Straight to the stream, because a plug-in's state can be megabytes that would become garbage.</summary>
    public void Write(Stream stream)
    {
        JsonSerializer.Serialize(stream, this, Options);
        stream.Write("\n"u8);
    }

    /// <summary>Puts this in a file's place, or throws and leaves the file as it was.</summary>
    internal void Save(string path) => WriteFailure.Guard(path, () =>
    {
        string draft = DraftOf(path);
        try
        {
            using (var file = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0))
            {
                Write(file);
                file.Flush(flushToDisk: true);
            }

            for (int attempt = 1; File.Exists(draft); attempt++)
            {
                try
                {
                    File.Move(draft, path, overwrite: true);
                }
                catch (UnauthorizedAccessException) when (OperatingSystem.IsWindows() && attempt < 100)
                {
                    // Windows replaces no file while a listing reads it.
                    Thread.Sleep(10);
                }
            }
        }
        finally
        {
            File.Delete(draft);
        }
    });
}

/// <param name="Start">The label of the frame in which the first sample lies.</param>
/// <param name="TimeReference">That sample, counted from midnight.</param>
/// <param name="Rate">As iXML has it: "25/1", "30000/1001".</param>
/// <param name="UserBits">Eight hexadecimal digits.</param>
public sealed record StoredTimecode(
    string Start, long TimeReference, string Rate, bool DropFrame, string UserBits, bool FreeRunning);

public sealed record StoredTrack(int Input, string Name = "");

public sealed record StoredMarker(long Frame, string Label = "");

public sealed record StoredIncident(string Kind, long Frame, long Frames = 0, string? Detail = null, int? Input = null);

/// <summary>The recording from which a take was copied.</summary>
/// <param name="Files">Their names, without folders.</param>
/// <param name="Fingerprint">Tells the same recording, read in the same way, wherever its card is mounted.</param>
/// <param name="HasMicrophones">False if it was Ambisonics already, so that the take has no microphone file.</param>
public sealed record StoredImport(IReadOnlyList<string> Files, string Fingerprint, bool HasMicrophones);

/// <summary>How one encoding of a take was made, in the fields that the take has for its first.</summary>
public sealed record StoredVersion
{
    public int Version { get; init; }

    public DateTimeOffset Made { get; init; }

    public string Software { get; init; } = "";

    public StoredEncoder<int> Encoder { get; init; } = new() { Order = 2 };

    public string? Compute { get; init; }

    public JsonObject? Rig { get; init; }

    /// <summary>The name of the chain file, if plug-ins were used.</summary>
    public string? Chain { get; init; }

    [JsonExtensionData]
    public Dictionary<string, JsonElement>? OtherFields { get; set; }
}
