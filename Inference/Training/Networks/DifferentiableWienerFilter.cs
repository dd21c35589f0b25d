using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Echoes;
using RealtimeEncoder.Inference.Estimation;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Inference.Sampling;
using RealtimeEncoder.Training.Graphs;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Networks;

/// <summary>The <see cref="Observation"/>s of a clip, as frames × channels × bins. The spectra are complex.</summary>
internal sealed record Observations(
    Flow Features, Tensor Spectra, Tensor NoiseRatios, Tensor EchoSpectra, Tensor EchoHarmonics);

/// <summary>
/// The <see cref="WienerFilter"/> for all frames of a clip, with gradients. A test holds the two equal. Inside, tensors
/// are bins × frames × values, so that each bin's tables multiply in one batch.
/// </summary>
internal sealed class DifferentiableWienerFilter
{
    private const int Directions = DirectionGrid.Count;

    private readonly int _size;
    private readonly float _loading;

    // Bins × directions and then microphones × values: v·vᴴ and u·uᴴ as pairs of parts, and ‖v‖² and ‖u‖².
    private readonly Tensor _outers;
    private readonly Tensor _norms;

    // Take w, as pairs of parts, to the real and then the imaginary parts of vᴴ·w, and of the linear estimate.
    private readonly Tensor _beams;
    private readonly Tensor _decoder;
    private readonly Tensor _diffuseGains;
    private readonly Tensor _harmonics;

    public DifferentiableWienerFilter(WhitenedArray array, Device device)
    {
        (_size, _loading, int bins) = (array.Microphones, array.Loading, array.Physics.Count);
        List<ComplexVector> rows = [];
        for (int vector = 0; vector < array.Vectors; vector++)
        {
            rows.AddRange(array.Steering(vector));
            for (int microphone = 0; microphone < _size; microphone++)
            {
                rows.AddRange(array.Column(vector, microphone));
            }
        }

        Tensor vectors = tensor(MemoryMarshal.Cast<ComplexVector, float>(CollectionsMarshal.AsSpan(rows)).ToArray())
            .reshape(array.Vectors, Directions + _size, _size, 2, -1).permute(0, 4, 1, 2, 3)
            .reshape(bins, Directions + _size, _size, 2).contiguous().to(device);
        (_outers, _norms) = (Outer(vectors.view_as_complex()), vectors.square().sum([2, 3]).unsqueeze(2));
        Tensor v = vectors.narrow(1, 0, Directions);
        _beams = cat([v, stack([-v.select(3, 1), v.select(3, 0)], 3)], 1).flatten(2).transpose(1, 2);
        _decoder = tensor(ResidualTables.AsReal([.. array.Physics.Select(bin => bin.Decoder)]))
            .reshape(2, _size, -1, bins).permute(3, 1, 0, 2).reshape(bins, 2 * _size, -1).to(device);
        _diffuseGains = tensor(array.DiffuseGains, [bins, 1, 1]).to(device);
        _harmonics =
            tensor(DirectionGrid.HarmonicGains(Harmonics.ModelCount), [Directions, Harmonics.ModelCount]).to(device);
    }

    /// <summary>
    /// The linear filter. Like the estimate, it is frames × (real parts, then imaginary parts) × bins.
    /// </summary>
    public Flow Linear(Observations heard) =>
        new(ByBin(heard.Spectra).view_as_real().flatten(2).bmm(_decoder).permute(1, 2, 0));

    public Flow Estimate(Observations heard, SceneDescription scene)
    {
        Tensor waves = ByBin(SpreadPower(heard.Features, scene)), sources = ByBin(scene.Heads[SceneRows.Sources].Value);
        (long bins, long frames) = (waves.shape[0], waves.shape[1]);
        Tensor echoes = ByBin(heard.EchoSpectra).reshape(bins, frames, EchoTracker.Sources, _size);
        Tensor trace = waves.bmm(_norms.narrow(1, 0, Directions))
            + (sources * echoes.view_as_real().square().sum([3, 4])).sum(2, true);
        Tensor measured = ByBin(heard.NoiseRatios)
            .minimum(WienerFilter.LoudestNoise / (_norms.narrow(1, Directions, _size).transpose(1, 2) + 1));
        Tensor noise = (measured * (1 + (trace / (_diffuseGains + 1e-3))))
            - ((1 - ByBin(scene.Heads[SceneRows.Noise].Value)) * _loading);
        Tensor covariance =
            cat([waves, noise], 2).bmm(_outers) + (sources.unsqueeze(3) * Outer(echoes)).sum(2, false);
        covariance = covariance.reshape(bins, frames, _size, _size, 2).view_as_complex()
            + eye(_size, device: waves.device);
        Tensor w = linalg.solve(covariance, ByBin(heard.Spectra).unsqueeze(3)).squeeze(3).contiguous();

        Tensor parts = w.view_as_real().flatten(2);
        Tensor ofWaves =
            (parts.bmm(_beams).reshape(bins, frames, 2, Directions) * waves.unsqueeze(2)).matmul(_harmonics);
        Tensor signals = (echoes.conj_physical() * w.unsqueeze(2)).sum(3, true) * sources.unsqueeze(3);
        Tensor ofEchoes = (ByBin(heard.EchoHarmonics).reshape(bins, frames, EchoTracker.Sources, -1) * signals)
            .sum(2, false).view_as_real().transpose(2, 3);
        return new(((ofWaves + ofEchoes).flatten(2) + parts.bmm(_decoder)).permute(1, 2, 0).contiguous());
    }

    private static Tensor ByBin(Tensor x) => x.permute(2, 0, 1).contiguous();

    private static Tensor Outer(Tensor x) =>
        (x.unsqueeze(-1) * x.conj_physical().unsqueeze(-2)).view_as_real().flatten(-3);

    /// <summary>p, as frames × directions × bins.</summary>
    private static Tensor SpreadPower(Flow features, SceneDescription scene)
    {
        Tensor logits = scene.Logits.Transposed().MatMul(scene.Heads[SceneRows.MapWeights]).Value;
        for (int timeConstant = 0; timeConstant < FeatureRows.TimeConstants; timeConstant++)
        {
            logits = logits.addcmul(features[FeatureRows.SteeredPower(timeConstant)].Value,
                scene.Heads[timeConstant..(timeConstant + 1)].Value, 1);
        }

        Flow strengths = scene.Heads[SceneRows.Strengths];
        return scene.Logits.Softmax().Transposed().MatMul(strengths[1..]).Value
            .addcmul(logits.softmax(1), strengths[..1].Value, 1);
    }
}
