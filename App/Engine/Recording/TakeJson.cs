using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>The format of a take's JSON file.</summary>
internal static class TakeJson
{
    public const int Version = 1;

    private const string Kind = "take file";
    private const int MaxBytes = 64 << 20;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        Converters =
        {
            new JsonNumberEnumConverter<AmbisonicOrder>(),
            new JsonStringEnumConverter(JsonNamingPolicy.CamelCase),
        },
    };

    /// <summary>Straight to the stream, because a plug-in's state can be megabytes that would become garbage.</summary>
    public static void Write(Stream stream, TakeInfo take)
    {
        JsonSerializer.Serialize(stream, take, Options);
        stream.Write("\n"u8);
    }

    public static TakeInfo Read(string path)
    {
        JsonItem root = JsonItem.Load(path, Kind, MaxBytes);
        root.RequireVersion(Version);
        try
        {
            return root.Element.Deserialize<TakeInfo>(Options) is { SampleRate: > 0 } take
                ? take
                : throw new JsonException();
        }
        catch (JsonException failure)
        {
            throw new InvalidInputException(
                $"'{path}' does not describe a take (at {failure.Path ?? "$"}); restore it from a copy.", failure);
        }
    }

    /// <summary>The rig alone, which can be had even if the rest of the file has been spoilt.</summary>
    public static RigDocument ReadRig(string path)
    {
        JsonItem root = JsonItem.Load(path, Kind, MaxBytes);
        root.RequireVersion(Version);
        return RigFile.Read(root["rig"]);
    }
}
