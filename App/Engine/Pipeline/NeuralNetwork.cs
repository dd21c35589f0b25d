using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Inference;
using RealtimeEncoder.Inference.Compute;

namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>The real <see cref="INetwork"/>.</summary>
internal sealed class NeuralNetwork(NeuralEncoder encoder, string model) : INetwork
{
    public string Model { get; } = model;

    public ComputeReport Compute => encoder.Compute;

    public IReadOnlyList<int> StepCounts { get; } = [.. encoder.StepCounts.Order()];

    public int DelayFrames => encoder.DelayFrames;

    public int Steps
    {
        get => encoder.Steps;
        set => encoder.Steps = value;
    }

    public double Detail
    {
        get => encoder.Detail;
        set => encoder.Detail = value;
    }

    /// <inheritdoc cref="NetworkLoader"/>
    public static INetwork Load(EncoderBank bank)
    {
        NeuralModel model = ModelOf(bank.Settings);
        NeuralOptions options = OptionsOf(bank.Settings) with { FixedSteps = bank.HasFixedSteps };
        return new NeuralNetwork(new NeuralEncoder(model, bank.Rig, bank.Layout, options, bank.Design), model.Id);
    }

    public static NeuralModel ModelOf(EncoderSettings settings) =>
        settings.ModelPath is null ? NeuralModel.Shipped : NeuralModel.Load(settings.ModelPath);

    public static NeuralOptions OptionsOf(EncoderSettings settings) => new()
    {
        Steps = settings.Steps,
        Detail = settings.Detail,
        Seed = settings.Seed,
        DiffuseEq = settings.DiffuseEq,
        Compute = settings.Compute,
    };

    public void Process(SpectralFrame microphones, SpectralFrame ambisonics)
    {
        // The encoder covers up a failure, but the pipeline must see it, to fade and to note it in the take.
        encoder.Process(microphones, ambisonics);
        if (encoder.LastFrameFailed)
        {
            ambisonics.All.Fill(float.NaN);
        }
    }

    public void WarmUp() => encoder.WarmUp();

    public void Reset() => encoder.Reset();

    public void Dispose() => encoder.Dispose();
}
