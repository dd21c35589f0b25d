using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Networks;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Losses;

/// <summary>
/// Not in the paper. The residual is nearly Gaussian, so a faithful sampler can do little but add noise. This loss
/// scores the denoiser on a free draw, which knows nothing of the truth, as when sampling. Beside L_EDM it acts as
/// guidance: samples lean to the likely magnitudes, and restore part of the level in phase with the mean.
/// </summary>
internal static class MagnitudeLoss
{
    private const double Weight = 2;

    /// <summary>The price of straying from the mean, which is what costs SI-SDR.</summary>
    private const double StrayWeight = 0.3;

    private const double Floor = 1e-3;

    /// <summary>
    /// w·Σₖ |ln |âₖ|² − ln |aₖ|²| + s·‖x / σ_data‖², for the denoised residual x and the harmonics â that it gives.
    /// </summary>
    public static Tensor Of(Tensor residual, Tensor estimate, Tensor truth) =>
        (Weight * ((estimate.Power() + Floor) / (truth.Power() + Floor)).log().abs().sum(-2, false).mean())
        + (StrayWeight * (residual / EdmPreconditioning.SigmaData).square().sum(-2, false).mean());
}
