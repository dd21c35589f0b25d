using System.Globalization;
using System.Security.Cryptography;
using Google.Protobuf;
using Onnx;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Streaming;

namespace RealtimeEncoder.Inference;

/// <summary>A trained model: an ONNX file that <c>rtenc-train</c> wrote. One model serves every rig and rate.</summary>
public sealed class NeuralModel
{
    internal const int FormatVersion = 1;
    internal const long MaxBytes = 500_000_000;

    // Keys of the file's metadata. A model without chunks is causal.
    internal const string VersionKey = "rtenc.version";
    internal const string StepsKey = "rtenc.steps";
    internal const string ChunkFramesKey = "rtenc.chunkFrames";

    private const string ShippedName = "diffm2a.onnx";
    private const int MaxNumber = 4096;

    private static readonly Lazy<NeuralModel> Embedded = new(() =>
    {
        using Stream stream = typeof(NeuralModel).Assembly.GetManifestResourceStream(ShippedName)
            ?? throw new InvalidOperationException("This build lacks the shipped model.");
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return new NeuralModel(ShippedName, bytes);
    });

    private readonly ModelProto _model;

    internal NeuralModel(string name, byte[] bytes)
    {
        InvalidInputException Unfit(string cause) =>
            new($"'{name}' is not a model for this program: {cause}; name a file that rtenc-train exported.");
        try
        {
            _model = ModelProto.Parser.ParseFrom(bytes);
        }
        catch (InvalidProtocolBufferException)
        {
            throw Unfit("it is not a whole ONNX file");
        }

        int[] Numbers(string key) =>
        [
            .. (_model.MetadataProps.FirstOrDefault(entry => entry.Key == key) ?? throw Unfit($"it lacks '{key}'"))
                .Value.Split(',').Select(text =>
                    int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
                        && number <= MaxNumber
                        ? number
                        : throw Unfit($"its '{key}' is not a number up to {MaxNumber}")),
        ];
        if (Numbers(VersionKey)[0] is > FormatVersion and int version)
        {
            throw new InvalidInputException($"The model '{name}' has format version {version}; update this program.");
        }

        (StepCounts, ChunkFrames) = (Numbers(StepsKey), Numbers(ChunkFramesKey)[0]);
        Id = _model.Graph is null
            ? throw Unfit("it has no graph")
            : $"{Path.GetFileNameWithoutExtension(name)}@{Convert.ToHexStringLower(SHA256.HashData(bytes))[..12]}";
    }

    /// <summary>The model inside this library.</summary>
    public static NeuralModel Shipped => Embedded.Value;

    /// <summary>The name and a hash of the content, which tell this model from any other.</summary>
    public string Id { get; }

    /// <summary>The numbers of sampling steps that it runs at, in rising order.</summary>
    public IReadOnlyList<int> StepCounts { get; }

    /// <summary>How many frames the paper's U-Net needs at once, and 0 for a causal model.</summary>
    internal int ChunkFrames { get; }

    /// <summary>Reads a model file.</summary>
    /// <exception cref="InvalidInputException">The file is missing, too large or no model.</exception>
    public static NeuralModel Load(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            byte[] bytes = file.CanSeek && file.Length <= MaxBytes
                ? new byte[file.Length]
                : throw new InvalidInputException(
                    $"The model '{path}' is no file of up to {MaxBytes / 1_000_000} MB; name an exported model.");
            file.ReadExactly(bytes);
            return new NeuralModel(Path.GetFileName(path), bytes);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                $"The model '{path}' cannot be read ({failure.Message.TrimEnd('.')}); check the path.", failure);
        }
    }

    /// <summary>Builds an encoder for a stream, and warms it up.</summary>
    /// <param name="rig">Five microphones.</param>
    /// <param name="sampleRate">From 16,000 to 192,000 Hz.</param>
    /// <param name="order">The order to encode to.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="InvalidInputException">The rig, the rate or an option does not suit the model.</exception>
    public AmbisonicEncoder CreateEncoder(
        Rig rig, int sampleRate, AmbisonicOrder order = AmbisonicOrder.Second, NeuralOptions? options = null)
    {
        var layout = new StftLayout(sampleRate);
        return new AmbisonicEncoder(rig, layout, order, () =>
        {
            SynchronousEncoder encoder =
                CreateSynchronousEncoder(rig, layout, (options ?? new()) with { FixedSteps = true });
            encoder.Network.WarmUp();
            return encoder;
        });
    }

    /// <summary>Builds an encoder that is safe in a device callback, and starts its thread.</summary>
    /// <param name="rig">The microphones.</param>
    /// <param name="sampleRate">From 16,000 to 192,000 Hz.</param>
    /// <param name="blockFrames">The device's period, from which the latency follows: 1 to 16,384 samples.</param>
    /// <param name="order">The order to encode to.</param>
    /// <param name="options">Null for the defaults. Under lasting overload it runs fewer steps.</param>
    /// <exception cref="InvalidInputException">The rig, the rate or an option does not suit the model.</exception>
    public StreamingEncoder CreateStreamingEncoder(
        Rig rig,
        int sampleRate,
        int blockFrames,
        AmbisonicOrder order = AmbisonicOrder.Second,
        NeuralOptions? options = null)
    {
        order.Check();
        InferenceBudget.CheckPeriod(blockFrames);
        var layout = new StftLayout(sampleRate);
        var design = new LinearDesign(rig, layout);
        options ??= new();
        INetwork network = CreateNetwork(rig, layout, options, design);
        try
        {
            return StreamingEncoder.Start(
                network, () => new LinearEncoder(design, options.DiffuseEq), layout, rig.Microphones.Length, order,
                blockFrames);
        }
        catch
        {
            network.Dispose();
            throw;
        }
    }

    internal INetwork CreateNetwork(Rig rig, StftLayout layout, NeuralOptions options, LinearDesign design) =>
        new NeuralEncoder(this, rig, layout, options, design);

    /// <param name="design">The rig's linear filters, if the caller has them already.</param>
    internal SynchronousEncoder CreateSynchronousEncoder(
        Rig rig, StftLayout layout, NeuralOptions options, LinearDesign? design = null)
    {
        design ??= new LinearDesign(rig, layout);
        var fallback = new LinearEncoder(design, options.DiffuseEq);
        return new(fallback, CreateNetwork(rig, layout, options, design), rig.Microphones.Length, layout.Bins);
    }

    /// <summary>The graph of some of the outputs, with nothing that they do not need.</summary>
    /// <param name="rename">Gives an output's new name, or null to leave it out.</param>
    /// <param name="wanted">An output without which the model is of no use.</param>
    internal byte[] Extract(string wanted, Func<string, string?> rename)
    {
        if (!_model.Graph.Output.Any(output => output.Name == wanted))
        {
            throw new InvalidInputException(
                $"The model {Id} has no output '{wanted}'; export it again with rtenc-train.");
        }

        var part = new GraphProto { Name = _model.Graph.Name };
        Dictionary<string, string> outputs = [];
        foreach (ValueInfoProto output in _model.Graph.Output)
        {
            if (rename(output.Name) is { } name)
            {
                outputs[output.Name] = name;
                part.Output.Add(new ValueInfoProto { Name = name, Type = output.Type });
            }
        }

        HashSet<string> needed = [.. outputs.Keys];
        Stack<NodeProto> nodes = [];
        foreach (NodeProto node in _model.Graph.Node.Reverse().Where(node => node.Output.Any(needed.Contains)))
        {
            needed.UnionWith(node.Input);
            nodes.Push(outputs.TryGetValue(node.Output[0], out string? name) ? Renamed(node, name) : node);
        }

        part.Node.AddRange(nodes);
        part.Input.AddRange(_model.Graph.Input.Where(input => needed.Contains(input.Name)));
        part.Initializer.AddRange(_model.Graph.Initializer.Where(constant => needed.Contains(constant.Name)));
        var whole = new ModelProto { IrVersion = _model.IrVersion, OpsetImport = { _model.OpsetImport }, Graph = part };
        return whole.ToByteArray();
    }

    private static NodeProto Renamed(NodeProto node, string output)
    {
        NodeProto copy = node.Clone();
        copy.Output[0] = output;
        return copy;
    }
}
