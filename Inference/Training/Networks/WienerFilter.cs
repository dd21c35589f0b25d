using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Training.Graphs;

namespace RealtimeEncoder.Training.Networks;

/// <summary>
/// The least-error estimate of the harmonics in a field of plane waves with powers p, a unit diffuse field and noise:
/// Σ = Σ p·v·vᴴ + (I − N) + ν·N, w = Σ⁻¹·z, and a = Σ y·p·vᴴ·w + W·w. With p = 0 and ν = 1 it is the linear filter.
/// The network only predicts p and ν, so phase, level and geometry are right by construction.
/// </summary>
internal sealed class WienerFilter
{
    private static readonly float[] HarmonicsOfGrid =
        [.. RigTables.Grid.SelectMany(Harmonics.Of).Select(gain => (float)gain)];

    /// <summary>Takes a diagonal to its packed form.</summary>
    private static readonly float[] Diagonal = [.. Enumerable.Range(0, Hermitian.Size * Hermitian.Packed)
        .Select(index => index / Hermitian.Packed == index % Hermitian.Packed ? 1f : 0)];

    private readonly Flow[] beams;

    public WienerFilter(Flow features, RigFlows rig, Flow powers, Flow noise)
    {
        Flow diagonal = (features[FeatureRows.NoiseShares] * (noise + -1)) + 1;
        Flow covariance = powers.MatMul(rig.Covariances)
            + diagonal.MatMul(diagonal.Constant(Diagonal, Hermitian.Size, Hermitian.Packed));
        Weights = HermitianSolver.Solve(covariance, features[FeatureRows.Spectra]);
        beams = [Weights.MatMul(rig.Steering), Weights.QuarterTurn().MatMul(rig.Steering)];
        Flow harmonics = powers.Constant(HarmonicsOfGrid, RigTables.Directions, Harmonics.Count);
        Estimate =
            Flow.Concat([.. beams.Select(part => (part * powers).MatMul(harmonics))]) + Weights.MatMul(rig.Decoder);
    }

    /// <summary>w.</summary>
    public Flow Weights { get; }

    public Flow Estimate { get; }

    /// <summary>|vᴴ·w|², which is large in the directions where p should have been larger.</summary>
    public Flow BeamPowers() => beams.Select(part => part.Detached() * part.Detached()).Aggregate((a, b) => a + b);
}
