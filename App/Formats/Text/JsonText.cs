using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace RealtimeEncoder.Formats.Text;

public static class JsonText
{
    /// <summary>
    /// For files that people open and edit. The default encoder escapes for HTML, which would make a name such as
    /// "Küche" unreadable in an editor.
    /// </summary>
    internal static readonly JsonSerializerOptions Readable = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
    };

    /// <summary>JSON for a file that people will open.</summary>
    public static string Write(JsonNode node) => node.ToJsonString(Readable) + "\n";

    /// <summary>An object of those members that have a value.</summary>
    public static JsonObject Present(params IEnumerable<(string Key, JsonNode? Value)> members) => new(
        from member in members where member.Value is not null select KeyValuePair.Create(member.Key, member.Value));
}
