using System.Globalization;
using System.Text.Json;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Formats.Text;

/// <summary>
/// A value in a JSON file that a person wrote. It forgives comments, trailing commas and the case of keys, and it
/// knows where it stands in the file, so every complaint names the place.
/// </summary>
public sealed class JsonItem
{
    private const int MaxWarnings = 20;

    public static readonly JsonDocumentOptions Tolerant = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    private readonly string _place;
    private readonly List<string> _warnings;

    private JsonItem(JsonElement element, string source, string place, List<string> warnings) =>
        (Element, Source, _place, _warnings) = (element, source, place, warnings);

    public JsonElement Element { get; }

    public JsonValueKind Kind => Element.ValueKind;

    /// <summary>The file's name, for messages.</summary>
    public string Source { get; }

    /// <summary>What has been assumed, or ignored by <see cref="ExpectKeys"/>, anywhere in the file.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    public JsonItem this[string key] => Find(key) ?? throw Error($"has no \"{key}\"; add it");

    public static JsonItem Load(string path, string kind, int maxBytes = TextFile.DefaultMaxBytes)
    {
        var warnings = new List<string>();
        return Parse(TextFile.Read(path, kind, maxBytes, warnings), path, warnings);
    }

    public static JsonItem Parse(string text, string source, IEnumerable<string>? warnings = null)
    {
        try
        {
            using var document = JsonDocument.Parse(text, Tolerant);
            return new JsonItem(document.RootElement.Clone(), source, "", [.. warnings ?? []]);
        }
        catch (JsonException e)
        {
            int line = (int)(e.LineNumber ?? 0);
            string near = text.Split('\n').ElementAtOrDefault(line)?.Trim() ?? "";
            string remedy = near.AsSpan().ContainsAny('“', '”', '\'') ? "use straight double quotes"
                : near.Contains('\\') ? "double each backslash, and check the commas, quotes and brackets"
                : "check the commas, quotes and brackets there, and write numbers like 0.03";
            throw new InvalidInputException(
                $"'{source}' is not valid JSON at line {line + 1} ({Spelling.Quote(near)}); {remedy}.", e);
        }
    }

    /// <summary>A complaint about this value: <paramref name="problem"/> continues "In FILE, PLACE ...".</summary>
    public InvalidInputException Error(string problem) => new(Sentence(problem));

    /// <summary>Refuses a file from a later release. A file without a version is taken as the first.</summary>
    public void RequireVersion(int newest)
    {
        if (Find("version")?.AsInteger(1) is { } version && version > newest)
        {
            throw new InvalidInputException(
                $"'{Source}' has version {version}, but this program reads up to version {newest}; update it.");
        }
    }

    /// <summary>Refuses a key that looks like a slip for one of <paramref name="keys"/>, and warns of others.</summary>
    public void ExpectKeys(params IReadOnlyList<string> keys)
    {
        foreach ((string name, _) in Members())
        {
            if (keys.Any(key => Spelling.Same(key, name)) || IsAnnotation(name))
            {
                continue;
            }

            // Beside a missing "x", any stray key is the likely culprit, however far its spelling.
            string? meant = Spelling.Nearest(name, keys)
                ?? keys.FirstOrDefault(key => key.Length == 1 && Find(key) is null);
            if (meant is not null)
            {
                throw Error($"has the unknown key {Spelling.Quote(name)}; did you mean \"{meant}\"?");
            }

            if (_warnings.Count < MaxWarnings)
            {
                _warnings.Add(Sentence($"has the unknown key {Spelling.Quote(name)}, which is ignored; "
                    + $"the keys are {string.Join(", ", keys)}"));
            }
        }
    }

    /// <summary>The value of a key, or null if it is absent or null.</summary>
    public JsonItem? Find(string key) =>
        Members().Where(member => Spelling.Same(member.Name, key)).Take(2).ToArray() switch
        {
            [] => null,
            [var only] => only.Value.Kind == JsonValueKind.Null ? null : only.Value,
            _ => throw Error($"has \"{key}\" twice; remove one"),
        };

    public IEnumerable<(string Name, JsonItem Value)> Members() => Kind == JsonValueKind.Object
        ? Element.EnumerateObject().Select(member =>
        {
            string name = Decoded(() => member.Name);
            return (name, Child(member.Value, Spelling.Quote(name)));
        })
        : throw Mismatch("an object in { }");

    public IReadOnlyList<JsonItem> Items(int maxCount = int.MaxValue)
    {
        if (Kind != JsonValueKind.Array)
        {
            throw Mismatch("a list in [ ]");
        }

        return Element.GetArrayLength() <= maxCount
            ? [.. Element.EnumerateArray().Select((item, index) => Child(item, $"entry {index + 1}"))]
            : throw Error($"has {Element.GetArrayLength()} entries; keep at most {maxCount}");
    }

    public string AsString() =>
        Kind == JsonValueKind.String ? Decoded(() => Element.GetString()!) : throw Mismatch("text in quotes");

    public double AsNumber(double min = double.MinValue, double max = double.MaxValue)
    {
        if (!double.TryParse(Literal(), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            || !double.IsFinite(value))
        {
            throw Mismatch("a number such as 0.5");
        }

        return value >= min && value <= max ? value : throw Mismatch(Range(min, max));
    }

    public int AsInteger(int min = int.MinValue, int max = int.MaxValue) =>
        AsNumber(min, max) is var value && double.IsInteger(value) ? (int)value : throw Mismatch("a whole number");

    public bool AsBool() => bool.TryParse(Literal(), out bool value) ? value : throw Mismatch("true or false");

    public T AsEnum<T>()
        where T : struct, Enum
    {
        string[] names = Enum.GetNames<T>();
        return names.FirstOrDefault(name => Spelling.Same(name, Literal())) is { } match
            ? Enum.Parse<T>(match)
            : throw Mismatch(
                string.Join(" or ", names.Select(n => $"\"{JsonNamingPolicy.CamelCase.ConvertName(n)}\"")));
    }

    private static bool IsAnnotation(string key) =>
        key.StartsWith('_') || key.StartsWith('$') || key.StartsWith('/')
        || Spelling.Fold(key) is "comment" or "comments" or "note" or "notes";

    private static string Range(double min, double max) => max >= int.MaxValue
        ? FormattableString.Invariant($"a number of at least {min}")
        : FormattableString.Invariant($"a number from {min} to {max}");

    private JsonItem Child(JsonElement element, string name) =>
        new(element, Source, _place.Length == 0 ? name : $"{name} of {_place}", _warnings);

    /// <summary>The value as typed, so that a number or a truth value may also stand in quotes.</summary>
    private string Literal() => Kind == JsonValueKind.String ? AsString() : Element.GetRawText();

    /// <summary>
    /// The parser accepts an escaped half of a surrogate pair, and fails only when asked for the text.
    /// </summary>
    private string Decoded(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException)
        {
            throw Error("holds a broken \\u escape; retype the text");
        }
    }

    private InvalidInputException Mismatch(string expected) =>
        Error($"is {Spelling.Quote(Literal())}; write {expected}");

    private string Sentence(string problem) =>
        (_place.Length == 0 ? $"'{Source}' " : $"In '{Source}', {_place} ")
        + (problem.EndsWith('?') ? problem : problem.TrimEnd('.') + ".");
}
