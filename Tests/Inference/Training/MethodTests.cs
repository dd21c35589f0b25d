using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Estimation;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Training.Data;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Losses;
using RealtimeEncoder.Training.Networks;
using static TorchSharp.torch;

namespace RealtimeEncoder.Tests.Training;

public class MethodTests : TorchTests
{
    [Fact]
    public void PreconditioningHasThePapersCoefficients()
    {
        // With σ = 0.15 and σ_data = 0.2, √(σ² + σ_data²) is 0.25.
        var edm = new EdmPreconditioning(new(tensor([0.15f])));

        Assert.Equal(4, edm.In.Value.item<float>(), 1e-5);
        Assert.Equal(0.64, edm.Skip.Value.item<float>(), 1e-5);
        Assert.Equal(0.12, edm.Out.Value.item<float>(), 1e-5);
        Assert.Equal(Math.Log(0.15) / 4, edm.Noise.Value.item<float>(), 1e-5);
        Assert.Equal(4, edm.Loss(new(full(1, 1, 0.24f)), new(zeros(1, 1))).item<float>(), 1e-4);
    }

    [Fact]
    public void IntensityLossSeesDirectionAndNotPhase()
    {
        Tensor front = Wave(Direction.Front, 0), left = Wave(Direction.FromDegrees(90, 0), 0);

        Assert.Equal(0, IntensityLoss.Of(Wave(Direction.Front, 1.1), front).item<float>(), 1e-6);

        // The intensities are unit vectors along two axes, and the energy vectors half of that.
        Assert.Equal(2 + (0.01 * 1), IntensityLoss.Of(left, front).item<float>(), 1e-4);
    }

    [Fact]
    public void EarLossHearsWhichSideASourceIsOn()
    {
        Tensor ears = EarLoss.Ears([3000]), left = Wave(Direction.FromDegrees(70, 0), 0);
        float Loss(Tensor estimate) => EarLoss.Of(estimate, left, ears, Rotation.Identity).item<float>();
        float centred = Loss(Wave(Direction.Front, 0));

        // A head shadows the far ear by over 6 dB, which is ln 4. The mirror image is twice as wrong as the centre.
        Assert.InRange(centred, Math.Pow(Math.Log(4), 2), 50);
        Assert.Equal(4, Loss(Wave(Direction.FromDegrees(-70, 0), 0)) / centred, 0.2);
        Assert.Equal(0, Loss(Wave(Direction.FromDegrees(70, 0), 1.1)), 1e-6);
    }

    [Fact]
    public void RotationLossVanishesForTheTruthOfATurnedScene()
    {
        var scene = new Scene(new(new(5, 4, 3), 0.15), new(2, 2, 1), [new(Scenes.Babble(0.2), new(4, 1, 2))]);
        var turn = Rotation.FromYawPitchRoll(70, -30, 20);
        Tensor Truth(Rotation by) => Example.Gather(
            Spectra.Of(SampleRigs.Ring, (scene with { Turn = by }).Record(SampleRigs.Ring, 16000)).Truth,
            NetworkBins.All.Indices);
        (Tensor still, Tensor turned) = (Truth(Rotation.Identity), Truth(turn));

        float wrong = RotationLoss.Of(still, turned, turn.Inverse()).item<float>();
        Assert.InRange(RotationLoss.Of(still, turned, turn).item<float>(), 0, 1e-4 * wrong);
    }

    [Fact]
    public void WienerFilterIsTheLinearFilterForADiffuseFieldAndExactForAKnownWave()
    {
        const int Place = 37;
        var rig = SampleRigs.Irregular;
        SceneRecording scene =
            new Scene(Shoebox.Anechoic, default, [new(Scenes.Babble(0.4), DirectionGrid.Points[Place].At(20))])
            .Record(rig, 16000);
        var example = new Example(Spectra.Of(rig, scene), NetworkBins.All, CPU);
        int frames = example.Features.Size(0);
        Tensor heads = zeros(frames, SceneRows.Noise.End.Value, 256), logits = zeros(frames, 6, DirectionGrid.Count);
        heads.select(1, SceneRows.Noise.Start.Value).fill_(1);
        logits.select(2, Place).fill_(50);
        double ErrorDb(Tensor truth)
        {
            Tensor estimate =
                example.Estimate(new SceneDescription(new(heads), null, new(logits))).Value * example.Length;
            float Norm(Tensor spectra) => spectra.narrow(2, 8, 192).norm().item<float>();
            return 20 * Math.Log10((Norm(estimate - truth) / Norm(truth)) + 1e-9);
        }

        Assert.InRange(ErrorDb(example.Linear.Value * example.Length), -200, -90);
        Assert.InRange(ErrorDb(example.Truth), -10, 0);
        heads.select(1, SceneRows.Strengths.Start.Value + 1).fill_(1000);
        Assert.InRange(ErrorDb(example.Truth), -200, -22);
    }

    private static Tensor Wave(Direction direction, double phase) => tensor(
        [.. new[] { Math.Cos(phase), Math.Sin(phase) }.SelectMany(
            part => Harmonics.Of(direction).Select(gain => (float)(gain * part)))],
        [1, 18, 1]);
}
