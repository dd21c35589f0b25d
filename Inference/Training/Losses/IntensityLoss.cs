using RealtimeEncoder.Training.Graphs;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Losses;

/// <summary>
/// L_IV = ‖Î − I‖₁ + λ_ev·‖r̂ − r‖₁, with I = Re(W*·[Y, Z, X]) and r = I / (|W|² + |Y|² + |Z|² + |X|² + ε).
/// </summary>
internal static class IntensityLoss
{
    /// <summary>The paper's λ_IV.</summary>
    public const double Weight = 0.2;

    /// <summary>The paper's λ_ev.</summary>
    private const double EnergyVectorWeight = 0.01;

    /// <summary>Both have real parts followed by imaginary parts as their channels.</summary>
    public static Tensor Of(Tensor estimate, Tensor truth)
    {
        ((Tensor intensity, Tensor vector), (Tensor trueIntensity, Tensor trueVector)) = (Cues(estimate), Cues(truth));
        Tensor errors = (intensity - trueIntensity).abs() + (EnergyVectorWeight * (vector - trueVector).abs());
        return errors.sum(-2, false).mean();
    }

    private static (Tensor Intensity, Tensor EnergyVector) Cues(Tensor harmonics)
    {
        (Tensor real, Tensor imaginary) = harmonics.Parts();
        Tensor Flux(Tensor part) => part.narrow(-2, 0, 1) * part.narrow(-2, 1, 3);
        Tensor intensity = Flux(real) + Flux(imaginary);
        return (intensity, intensity / (harmonics.Power().narrow(-2, 0, 4).sum(-2, true) + 1e-6));
    }
}
