using System.Text.Json.Serialization;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference;
using Riok.Mapperly.Abstractions;

namespace RealtimeEncoder.Engine.Pipeline;

public enum EncoderKind
{
    Neural,

    /// <summary>The best fixed filter for the rig.</summary>
    Linear,

    /// <summary>The paper's projection alone, which is a feature for the network rather than an encoding.</summary>
    Gashp,

    /// <summary>The neural encoder with 5 ms of latency, and filters too short to hold a room's echoes.</summary>
    Direct,
}

/// <summary>How microphones become Ambisonics, live or from a file.</summary>
public sealed record EncoderSettings
{
    public AmbisonicOrder Order { get; init; } = AmbisonicOrder.Second;

    public EncoderKind Kind { get; init; } = EncoderKind.Neural;

    /// <summary>Goes to the encoder as it is. The linear encoder heeds only its diffuse-field equalisation.</summary>
    public NeuralOptions Options { get; init; } = new();

    /// <summary>Null for the built-in model.</summary>
    public string? ModelPath { get; init; }

    [JsonIgnore]
    [MapperIgnore]
    public bool NeedsNetwork => Kind is not (EncoderKind.Linear or EncoderKind.Gashp);

    public void Check()
    {
        Order.Check();
        if (Options.Detail is not (>= 0 and <= 1))
        {
            throw new InvalidInputException(
                $"A detail of {Options.Detail} is out of range; choose a value from 0 to 1.");
        }

        if (Options.Steps < 1)
        {
            throw new InvalidInputException($"The sampler cannot run {Options.Steps} steps; choose 1 or more.");
        }
    }

    public NeuralModel LoadModel() => ModelPath is null ? NeuralModel.Shipped : NeuralModel.Load(ModelPath);

    /// <summary>Whether a running encoder can change to other settings without being built again.</summary>
    public bool CanBecome(EncoderSettings other) =>
        this == other with { Kind = Kind, Options = Options } && Options.CanBecome(other.Options)
        && (Kind == EncoderKind.Direct) == (other.Kind == EncoderKind.Direct);
}
