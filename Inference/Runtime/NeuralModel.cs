using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference.Models;
using RealtimeEncoder.Inference.Streaming;

namespace RealtimeEncoder.Inference;

/// <summary>A trained model: an ONNX file that <c>rtenc-train</c> wrote. One model serves every rig and rate.</summary>
public sealed class NeuralModel
{
    internal const long MaxBytes = 500_000_000;

    private const string ShippedName = "diffm2a.onnx";

    private static readonly Lazy<NeuralModel> Embedded = new(() =>
    {
        using Stream stream = typeof(NeuralModel).Assembly.GetManifestResourceStream(ShippedName)
            ?? throw new InvalidOperationException("This build lacks the shipped model.");
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return new NeuralModel(ShippedName, bytes);
    });

    internal NeuralModel(string name, byte[] bytes) => Content = new ModelFile(name, bytes);

    /// <summary>The model inside this library.</summary>
    public static NeuralModel Shipped => Embedded.Value;

    /// <summary>The name and a hash of the content, which tell this model from any other.</summary>
    public string Id => Content.Id;

    /// <summary>The numbers of sampling steps that it runs at, in rising order.</summary>
    public IReadOnlyList<int> StepCounts => Content.StepCounts;

    internal ModelFile Content { get; }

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
    /// <param name="rig">From 4 to 16 microphones.</param>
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
    /// <param name="rig">From 4 to 16 microphones.</param>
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
        NeuralOptions? options = null) => Start(rig, sampleRate, blockFrames, order, options ?? new(), isDirect: false);

    /// <summary>
    /// Builds an encoder with 5 ms of latency that is safe in a device callback, and starts its threads. The network
    /// steers short filters, which are less accurate than its own output and far more so than fixed ones.
    /// </summary>
    /// <inheritdoc cref="CreateStreamingEncoder"/>
    public StreamingEncoder CreateDirectEncoder(
        Rig rig,
        int sampleRate,
        int blockFrames,
        AmbisonicOrder order = AmbisonicOrder.Second,
        NeuralOptions? options = null) => Start(rig, sampleRate, blockFrames, order, options ?? new(), isDirect: true);

    internal INetwork CreateNetwork(Rig rig, StftLayout layout, NeuralOptions options, LinearDesign design) =>
        new NeuralEncoder(Content, rig, layout, options, design);

    /// <param name="design">The rig's linear filters, if the caller has them already.</param>
    internal SynchronousEncoder CreateSynchronousEncoder(
        Rig rig, StftLayout layout, NeuralOptions options, LinearDesign? design = null)
    {
        design ??= new LinearDesign(rig, layout);
        FrameAnalyser analyser = design.CreateAnalyser(options.DiffuseEq);
        return new(analyser, CreateNetwork(rig, layout, options, design), rig.Microphones.Length, layout.Bins);
    }

    private StreamingEncoder Start(
        Rig rig, int sampleRate, int blockFrames, AmbisonicOrder order, NeuralOptions options, bool isDirect)
    {
        order.Check();
        InferenceBudget.CheckPeriod(blockFrames);
        var design = new LinearDesign(rig, new StftLayout(sampleRate));
        INetwork network = CreateNetwork(rig, design.Layout, options, design);
        try
        {
            return StreamingEncoder.Start(network, design, options.DiffuseEq, order, blockFrames, isDirect);
        }
        catch
        {
            network.Dispose();
            throw;
        }
    }
}
