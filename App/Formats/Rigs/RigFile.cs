using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Text;
using static RealtimeEncoder.Formats.Text.JsonText;

namespace RealtimeEncoder.Formats.Rigs;

/// <summary>Reads and writes a rig as JSON.</summary>
public static partial class RigFile
{
    public const int Version = 1;

    /// <summary>Reads a rig file, or the rig within a take's JSON file.</summary>
    public static RigDocument Load(string path)
    {
        var warnings = new List<string>();
        string text = TextFile.Read(path, "rig file", warnings: warnings);
        JsonItem? root = text.Contains('{') ? JsonItem.Parse(text, path, warnings) : null;
        return root is not null && (root.Find("GenericLayout") ?? root.Find("LoudspeakerLayout")) is null
            ? Read(root.Find("microphones") is null ? root.Find("rig") ?? root : root)
            : throw new InvalidInputException($"'{path}' is not a rig file; make one from it with 'rtenc rig import'.");
    }

    public static RigDocument Parse(string text, string source) => Read(JsonItem.Parse(text, source));

    public static RigDocument Read(JsonItem root)
    {
        root.RequireVersion(Version);
        root.ExpectKeys(
            "version", "name", "description", "boundary", "maxGainDb", "mounting", "highPassHz", "microphones");
        IReadOnlyList<JsonItem> microphones = root["microphones"].Items(Rig.MaxMicrophones);
        foreach (JsonItem microphone in microphones)
        {
            microphone.ExpectKeys("x", "y", "z", "trimDb", "inverted", "responseDb");
        }

        Position[] positions = [.. microphones.Select(ReadPosition)];
        RequireMetres(root, positions);
        string name = root.Find("name")?.AsString() ?? Path.GetFileNameWithoutExtension(root.Source);
        Boundary boundary = root.Find("boundary")?.AsEnum<Boundary>() ?? Boundary.Open;
        double maxGainDb = root.Find("maxGainDb")?.AsNumber(0, Rig.HighestMaxGainDb) ?? Rig.DefaultMaxGainDb;
        return new RigDocument(Within(root.Source, () => new Rig(name, boundary, positions, maxGainDb)))
        {
            Description = root.Find("description")?.AsString(),
            Mounting = root.Find("mounting") is { } mounting ? ReadMounting(mounting) : Mounting.Upright,
            HighPassHz = root.Find("highPassHz")?.AsNumber(0, InputConditioner.MaxHighPassHz) ?? 0,
            Inputs = [.. microphones.Select(ReadCorrection)],
            Warnings = [.. root.Warnings],
        };
    }

    /// <summary>Every number is kept exactly, and whatever is at its default is left out.</summary>
    public static JsonObject ToJson(RigDocument document)
    {
        (Rig rig, Mounting mounting) = (document.Geometry, document.Mounting);
        return Present(
            ("version", Version),
            ("name", rig.Name),
            ("description", document.Description),
            ("boundary", rig.Boundary.ToString().ToLowerInvariant()),
            ("maxGainDb", rig.MaxGainDb),
            ("mounting", mounting == Mounting.Upright ? null : WriteMounting(mounting)),
            ("highPassHz", document.HighPassHz > 0 ? document.HighPassHz : null),
            ("microphones", new JsonArray([.. rig.Microphones.Zip(document.Inputs, WriteMicrophone)])));
    }

    /// <summary>The file's text, with one line for each microphone.</summary>
    public static string ToText(RigDocument document) =>
        BreakWithinMicrophone().Replace(JsonText.Write(ToJson(document)), " ");

    public static Position ReadPosition(JsonItem microphone) =>
        new(microphone["x"].AsNumber(), microphone["y"].AsNumber(), microphone["z"].AsNumber());

    /// <summary>Adds the file's name to a complaint from code that knows of no file.</summary>
    public static T Within<T>(string source, Func<T> build)
    {
        try
        {
            return build();
        }
        catch (InvalidInputException e)
        {
            throw new InvalidInputException($"In '{source}': {e.Message}", e);
        }
    }

    /// <summary>The most common slip, so it gets a better message than the general limit on size.</summary>
    private static void RequireMetres(JsonItem root, Position[] positions)
    {
        double furthest = positions.Select(position => position.Length).DefaultIfEmpty().Max();
        if (furthest is > Rig.MaxRadiusMetres and <= 1000)
        {
            string likely = furthest <= 15 ? "centimetres" : "millimetres or centimetres";
            throw root.Error(FormattableString.Invariant($"puts a microphone {furthest:G4} m from the origin, so its ")
                + $"coordinates look like {likely}; give them in metres, or convert the file with 'rtenc rig import'");
        }
    }

    private static Mounting ReadMounting(JsonItem item)
    {
        if (item.Kind == JsonValueKind.String)
        {
            string text = item.AsString();
            return Within(item.Source, () => Mounting.Parse(text));
        }

        item.ExpectKeys("yaw", "pitch", "roll");
        double Angle(string key) => item.Find(key)?.AsNumber(-Mounting.MaxDegrees, Mounting.MaxDegrees) ?? 0;
        return new Mounting(Angle("yaw"), Angle("pitch"), Angle("roll"));
    }

    private static InputCorrection ReadCorrection(JsonItem microphone)
    {
        JsonItem? response = microphone.Find("responseDb");
        IReadOnlyList<JsonItem> bands = response?.Items(OctaveEqualiser.Bands) ?? [];
        if (bands.Count is not (0 or OctaveEqualiser.Bands))
        {
            throw response!.Error(
                $"has {bands.Count} gains; give {OctaveEqualiser.Bands}, for 31 Hz to 16 kHz in octaves");
        }

        return new InputCorrection(
            microphone.Find("trimDb")?.AsNumber(-InputCorrection.MaxTrimDb, InputCorrection.MaxTrimDb) ?? 0,
            microphone.Find("inverted")?.AsBool() ?? false)
        {
            ResponseDb =
                [.. bands.Select(b => b.AsNumber(-InputCorrection.MaxResponseDb, InputCorrection.MaxResponseDb))],
        };
    }

    private static JsonNode WriteMounting(Mounting mounting) => Mounting.Named.Any(named => named.Mounting == mounting)
        ? mounting.ToString()
        : Present(("yaw", mounting.YawDegrees), ("pitch", mounting.PitchDegrees), ("roll", mounting.RollDegrees));

    // Adding zero turns −0 into 0.
    private static JsonNode WriteMicrophone(Position position, InputCorrection input) => Present(
        ("x", position.X + 0),
        ("y", position.Y + 0),
        ("z", position.Z + 0),
        ("trimDb", input.TrimDb != 0 ? input.TrimDb : null),
        ("inverted", input.Inverted ? true : null),
        ("responseDb", input.ResponseDb.Count > 0 ? WriteNumbers(input.ResponseDb) : null));

    private static JsonArray WriteNumbers(IEnumerable<double> numbers) => [.. numbers.Select(number => number + 0)];

    [GeneratedRegex(@"\n {6,}|\n {4}(?=\})")]
    private static partial Regex BreakWithinMicrophone();
}
