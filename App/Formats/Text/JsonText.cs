using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace RealtimeEncoder.Formats.Text;

public static class JsonText
{
    // The default encoder escapes for HTML, which would make a name such as "Küche" unreadable in an editor.
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>JSON for a file that people will open.</summary>
    public static string Write(JsonNode node) => node.ToJsonString(Readable) + "\n";

    /// <summary>An object of those members that have a value.</summary>
    public static JsonObject Present(params IEnumerable<(string Key, JsonNode? Value)> members) => new(
        from member in members where member.Value is not null select KeyValuePair.Create(member.Key, member.Value));
}
