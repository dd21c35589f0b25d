using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Training.Data;
using RealtimeEncoder.Training.Graphs;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Losses;

/// <summary>
/// Makes the conditioning branch predict the size of its own error. The mean alone has no need to tell diffuse sound
/// from sensor noise, but the sampler and the equalisation that are built on its features do.
/// </summary>
internal static class UncertaintyLoss
{
    /// <summary>The negative log-likelihood of a Laplace distribution, which outliers do not sway.</summary>
    /// <param name="logDeviation">For each degree, relative to the linear filter's error in a diffuse field.</param>
    public static Tensor Of(Example example, Tensor mean, Tensor logDeviation)
    {
        Tensor errors = ((example.Truth / example.Length.clamp_min(1e-20)) - mean.detach()).Power();
        Tensor Ratio(int degree) => errors.narrow(1, degree * degree, (2 * degree) + 1).sum(1, true)
            / example.PerBin(bin => (1.01 - bin.Filter.ResolvedOfDegree(degree)) / bin.DiffuseGain);
        Tensor ratios = cat([.. Enumerable.Range(0, Harmonics.ModelOrder + 1).Select(Ratio)], 1);
        Tensor bounded = logDeviation.clamp(-5, 5);
        return (bounded + (ratios.sqrt().clamp(0.02, 10) * (-bounded).exp())).mean();
    }
}
