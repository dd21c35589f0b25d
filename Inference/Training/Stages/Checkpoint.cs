using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Inference.Estimation;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Networks;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Stages;

/// <summary>
/// A training run at one moment. On disk it is a ZIP archive of <c>checkpoint.json</c> and one entry of little-endian
/// float32 values for each tensor that the JSON lists.
/// </summary>
internal sealed class Checkpoint(Recipe recipe, Device device) : IDisposable
{
    private const int FormatVersion = 2;
    private const string HeaderName = "checkpoint.json";
    private const long MaxTensorValues = 1 << 26;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public Recipe Recipe { get; } = recipe;

    public Weights Weights { get; } = new(device, recipe.Seed);

    /// <summary>The state of the <see cref="Optimiser"/>, while a stage is under way.</summary>
    public Weights OptimiserState { get; } = new(device);

    /// <summary>The steps done in each stage.</summary>
    public Dictionary<string, int> Steps { get; } = [];

    /// <summary>The checkpoint of the shipped model, with its teacher.</summary>
    public static Checkpoint Shipped(Device device)
    {
        using Stream stream = typeof(Checkpoint).Assembly.GetManifestResourceStream("diffm2a.ckpt")
            ?? throw new InvalidOperationException("This build lacks the shipped checkpoint.");
        return Read(stream, "shipped", device);
    }

    public static Checkpoint Load(string path, Device device)
    {
        using FileStream stream = InputFile.Open(path, "checkpoint");
        return Read(stream, path, device);
    }

    /// <summary>Replaces the file in one move, so that a run that is killed keeps its last checkpoint.</summary>
    public void Save(string path)
    {
        using var scope = NewDisposeScope();
        using OutputFile file = OutputFile.Create(path, force: true);
        using (var archive = new ZipArchive(file.Stream, ZipArchiveMode.Create, leaveOpen: true))
        {
            Dictionary<string, long[]> Write(string folder, Weights weights) => weights.Tensors.ToDictionary(
                pair => pair.Key,
                pair =>
                {
                    using Stream entry =
                        archive.CreateEntry($"{folder}/{pair.Key}", CompressionLevel.NoCompression).Open();
                    entry.Write(pair.Value.detach().cpu().contiguous().bytes);
                    return pair.Value.shape;
                });
            var header =
                new Header(FormatVersion, Recipe, Steps, Write("weights", Weights), Write("optimiser", OptimiserState));
            using Stream json = archive.CreateEntry(HeaderName).Open();
            JsonSerializer.Serialize(json, header, Json);
        }

        file.Commit();
    }

    public void Dispose()
    {
        Weights.Dispose();
        OptimiserState.Dispose();
    }

    private static Checkpoint Read(Stream stream, string name, Device device)
    {
        try
        {
            using var scope = NewDisposeScope();
            using var archive = new ZipArchive(stream);
            Stream Open(string entry) =>
                archive.GetEntry(entry)?.Open() ?? throw new InvalidDataException($"it lacks {entry}");
            using JsonDocument json = JsonDocument.Parse(Open(HeaderName));
            if (json.RootElement.GetProperty("version").GetInt32() is > FormatVersion and int version)
            {
                throw new InvalidInputException(
                    $"The checkpoint '{name}' has format version {version}; update rtenc-train.");
            }

            Header header = json.Deserialize<Header>(Json)!;
            var checkpoint = new Checkpoint(header.Recipe, device);
            header.Steps.ToList().ForEach(stage => checkpoint.Steps[stage.Key] = stage.Value);
            void Fill(string folder, Dictionary<string, long[]> shapes, Weights weights)
            {
                foreach ((string key, long[] shape) in shapes)
                {
                    Tensor value =
                        shape.All(size => size > 0) && shape.Aggregate(1.0, (a, b) => a * b) <= MaxTensorValues
                        ? empty(shape)
                        : throw new InvalidDataException($"{key} has an impossible shape");
                    using Stream entry = Open($"{folder}/{key}");
                    entry.ReadExactly(value.bytes);
                    weights.Set(key, value);
                }
            }

            Fill("weights", header.Weights, checkpoint.Weights);
            Fill("optimiser", header.Optimiser, checkpoint.OptimiserState);
            if (header.Version == 1)
            {
                checkpoint.MigrateFromVersion1();
            }

            return checkpoint;
        }
        catch (Exception damage) when (damage is InvalidDataException or JsonException or EndOfStreamException
            or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidInputException(
                $"'{name}' is not a whole checkpoint ({damage.Message.TrimEnd('.')}); name one that rtenc-train wrote.",
                damage);
        }
    }

    /// <summary>
    /// Version 2 has one more layer, on the rows that describe the capsules. With zeros in it, the network gives on
    /// five microphones the answers that it gave.
    /// </summary>
    private void MigrateFromVersion1()
    {
        if (Weights.NamesUnder(ConditioningBranch.Name).Any())
        {
            const string Layer = $"{ConditioningBranch.Name}.{ConditioningBranch.CapsuleLayer}";
            int rows = FeatureRows.Capsules.GetOffsetAndLength(FeatureRows.Count).Length;
            Weights.Set($"{Layer}.weight", zeros(rows, SceneRows.Width));
            Weights.Set($"{Layer}.bias", zeros(SceneRows.Width));
        }
    }

    private sealed record Header(
        int Version,
        Recipe Recipe,
        Dictionary<string, int> Steps,
        Dictionary<string, long[]> Weights,
        Dictionary<string, long[]> Optimiser);
}
