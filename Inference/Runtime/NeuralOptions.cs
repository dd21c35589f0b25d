using RealtimeEncoder.Inference.Compute;

namespace RealtimeEncoder.Inference;

/// <summary>How the neural encoder runs.</summary>
public sealed record NeuralOptions
{
    /// <summary>One of the model's <see cref="NeuralModel.StepCounts"/>.</summary>
    public int Steps { get; init; } = 2;

    /// <summary>
    /// From 0, the estimate with the least error, to 1, a full sample with the reverberation's width.
    /// </summary>
    public double Detail { get; init; } = 0.3;

    /// <summary>The same seed and input give the same output.</summary>
    public int Seed { get; init; }

    /// <summary>Whether diffuse sound keeps its level above the rig's aliasing frequency.</summary>
    public bool DiffuseEq { get; init; } = true;

    /// <summary>Where the network runs.</summary>
    public ComputeChoice Compute { get; init; } = ComputeChoice.Auto;

    /// <summary>Loads only the graph for <see cref="Steps"/>, which starts sooner.</summary>
    internal bool FixedSteps { get; init; }

    internal SteeringSettings Steering => new(Steps, Detail);

    /// <summary>Whether other options differ only in what may change while the encoder runs.</summary>
    internal bool CanBecome(NeuralOptions other) => this == other with { Steps = Steps, Detail = Detail };
}
