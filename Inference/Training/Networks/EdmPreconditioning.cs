using RealtimeEncoder.Training.Graphs;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Networks;

/// <summary>
/// D(x, σ) = c_skip·x + c_out·F(c_in·x, c_noise), after Karras and others (2022), with the paper's values.
/// </summary>
internal sealed class EdmPreconditioning(Flow sigma)
{
    public const double SigmaData = 0.2;

    // Training draws ln σ from the paper's normal distribution.
    private const double LogSigmaMean = -1.0;
    private const double LogSigmaDeviation = 1.2;

    /// <summary>1 / √(σ² + σ_data²).</summary>
    public Flow In { get; } = sigma.Constant([1], 1) / ((sigma * sigma) + (SigmaData * SigmaData)).Sqrt();

    /// <summary>σ_data² / (σ² + σ_data²).</summary>
    public Flow Skip => In * In * (SigmaData * SigmaData);

    /// <summary>σ·σ_data / √(σ² + σ_data²).</summary>
    public Flow Out => sigma * In * SigmaData;

    /// <summary>ln σ / 4.</summary>
    public Flow Noise => sigma.Log() * 0.25;

    public static Flow DrawSigma(Generator generator, Device device, params long[] shape) =>
        new(((randn(shape, generator: generator) * LogSigmaDeviation) + LogSigmaMean).exp().to(device));

    public Flow Denoise(Flow noisy, Func<Flow, Flow> network) => (noisy * Skip) + (network(noisy * In) * Out);

    /// <summary>λ(σ)·‖D − a‖² with λ = 1 / c_out², summed over the channels and averaged over the rest.</summary>
    public Tensor Loss(Flow denoised, Flow clean) => ((denoised - clean) / Out).Value.square().sum(-2, false).mean();
}
