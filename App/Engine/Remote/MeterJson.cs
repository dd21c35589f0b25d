using System.Text.Json;
using System.Text.Json.Serialization;
using RealtimeEncoder.Engine.Live.Metering;

namespace RealtimeEncoder.Engine.Remote;

/// <summary>Generated code for the one message that is sent all the time. Reflection would box every number.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, GenerationMode = JsonSourceGenerationMode.Serialization)]
[JsonSerializable(typeof(MeterReading))]
internal sealed partial class MeterJson : JsonSerializerContext
{
    /// <summary>False, with the writer in any state, if a value is not a number.</summary>
    public static bool TryWrite(Utf8JsonWriter writer, MetersRead message)
    {
        try
        {
            writer.WriteStartObject();
            writer.WriteString("$type"u8, nameof(MetersRead));
            writer.WritePropertyName("meters"u8);
            JsonSerializer.Serialize(writer, message.Meters, Default.MeterReading);
            writer.WriteEndObject();
            writer.Flush();
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }
}
