using System.Text.Json;
using System.Text.Json.Nodes;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Plugins.Chains;

/// <summary>A chain of plug-ins as JSON.</summary>
internal sealed record ChainFile(IReadOnlyList<ChainEntry> Entries)
{
    public const int Version = 1;
    public const int MaxPlugins = 32;

    /// <summary>A convolver's state may hold its impulse responses.</summary>
    private const int MaxBytes = 64 << 20;

    private const int MaxParameters = 4096;

    private static readonly string[] RootKeys = ["version", "plugins"];
    private static readonly string[] EntryKeys = ["path", "name", "insert", "bypass", "parameters", "state"];

    public IReadOnlyList<KeyValuePair<string, string>> Extras { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static ChainFile Load(string path) => Read(JsonItem.Load(path, "chain file", MaxBytes));

    public static ChainFile Read(JsonItem root)
    {
        root.RequireVersion(Version);
        root.ExpectKeys(RootKeys);
        return new ChainFile([.. root["plugins"].Items(MaxPlugins).Select(ReadEntry)])
        {
            Extras = ReadExtras(root, RootKeys),
            Warnings = [.. root.Warnings],
        };
    }

    public JsonObject ToJson() => Write(
        Extras, ("version", Version), ("plugins", new JsonArray([.. Entries.Select(WriteEntry)])));

    private static ChainEntry ReadEntry(JsonItem item)
    {
        item.ExpectKeys(EntryKeys);
        string path = item["path"].AsString().Trim();
        if (path.Length == 0 || path.Any(char.IsControl))
        {
            // "C:\new\tool.dll" is valid JSON, with a line break and a tab in it.
            throw item["path"].Error("is not a path; name the plug-in's file, and double each backslash");
        }

        return new ChainEntry(path)
        {
            Name = item.Find("name")?.AsString(),
            Insert = item.Find("insert")?.AsEnum<InsertPoint>() ?? InsertPoint.Bus,
            Bypassed = item.Find("bypass")?.AsBool() ?? false,
            Parameters = item.Find("parameters") is { } parameters ? ReadParameters(parameters) : [],
            State = item.Find("state") is { } state ? ReadState(state) : null,
            Extras = ReadExtras(item, EntryKeys),
        };
    }

    private static List<ParameterSetting> ReadParameters(JsonItem item)
    {
        List<ParameterSetting> settings = [];
        HashSet<string> keys = [];
        foreach ((string key, JsonItem value) in item.Members())
        {
            if (!keys.Add(key))
            {
                throw item.Error($"has {Spelling.Quote(key)} twice; remove one");
            }

            if (keys.Count > MaxParameters)
            {
                throw item.Error($"has too many entries; keep at most {MaxParameters}");
            }

            settings.Add(new ParameterSetting(key, value.Kind switch
            {
                JsonValueKind.True => 1,
                JsonValueKind.False => 0,
                _ => (float)value.AsNumber(0, 1),
            }));
        }

        return settings;
    }

    private static byte[]? ReadState(JsonItem item)
    {
        try
        {
            return Convert.FromBase64String(item.AsString()) is { Length: > 0 } state ? state : null;
        }
        catch (FormatException)
        {
            throw item.Error("is damaged; restore it from a copy, or delete it to start from the plug-in's defaults");
        }
    }

    private static KeyValuePair<string, string>[] ReadExtras(JsonItem item, string[] known) =>
    [
        .. item.Members()
            .Where(member => !known.Any(key => Spelling.Same(key, member.Name)))
            .DistinctBy(member => member.Name)
            .Select(member => KeyValuePair.Create(member.Name, member.Value.Element.GetRawText())),
    ];

    private static JsonNode WriteEntry(ChainEntry entry) => Write(
        entry.Extras,
        ("path", entry.Path),
        ("name", entry.Name),
        ("insert", entry.Insert == InsertPoint.Bus ? null : entry.Insert.ToString().ToLowerInvariant()),
        ("bypass", entry.Bypassed ? true : null),
        ("parameters", entry.Parameters.Count == 0 ? null : new JsonObject(
            entry.Parameters.Select(setting => KeyValuePair.Create(setting.Key, (JsonNode?)setting.Value)))),
        ("state", entry.State is null ? null : Convert.ToBase64String(entry.State)));

    private static JsonObject Write(
        IEnumerable<KeyValuePair<string, string>> extras, params (string Key, JsonNode? Value)[] members)
    {
        JsonObject written = JsonText.Present(members);
        foreach ((string key, string json) in extras)
        {
            written.Add(key, JsonNode.Parse(json, null, JsonItem.Tolerant));
        }

        return written;
    }
}
