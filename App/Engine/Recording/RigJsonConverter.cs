using System.Text.Json;
using System.Text.Json.Serialization;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>Embeds a rig in other JSON exactly as a rig file has it, so that it can be cut out and used.</summary>
internal sealed class RigJsonConverter : JsonConverter<RigDocument>
{
    public override RigDocument Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        RigFile.Parse(JsonElement.ParseValue(ref reader).GetRawText(), "rig");

    public override void Write(Utf8JsonWriter writer, RigDocument value, JsonSerializerOptions options) =>
        RigFile.ToJson(value).WriteTo(writer);
}
