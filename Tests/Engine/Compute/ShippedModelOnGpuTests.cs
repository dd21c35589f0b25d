using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Sampling;

namespace RealtimeEncoder.Tests.Compute;

[Collection("GPU")]
public sealed class ShippedModelOnGpuTests
{
    [Fact]
    public void EveryNodeRunsOnWebGpuAtEveryStepCount()
    {
        ComputeProvider webGpu = SwiftShader.WebGpu();

        webGpu.CreateSession(CausalSampler.SceneGraph(NeuralModel.Shipped.Content)).Dispose();
        Assert.All(
            NeuralModel.Shipped.StepCounts.Prepend(0),
            steps => webGpu.CreateSession(CausalSampler.SamplerGraph(NeuralModel.Shipped.Content, steps)).Dispose());
    }

    /// <summary>Three frames pass the state through both of its tensors on the device.</summary>
    [Fact]
    public void WebGpuGivesWhatTheCpuGives()
    {
        _ = SwiftShader.WebGpu();
        var layout = new StftLayout(16_000);
        SpectralFrame[] frames = Stft.Analyse(layout, Signals.Noise(5, 4 * layout.HopSamples))[1..4];

        float[] Encode(ComputeChoice compute)
        {
            var options = new NeuralOptions { Compute = compute, Detail = 1, FixedSteps = true };
            using var encoder = NeuralModel.Shipped.CreateSynchronousEncoder(SampleRigs.Irregular, layout, options);
            Assert.Equal(compute, encoder.Network.Compute.Provider);
            var ambisonics = new SpectralFrame(Harmonics.Count, layout.Bins);
            return [.. frames.SelectMany(frame =>
            {
                encoder.Process(frame, ambisonics);
                return ambisonics.All.ToArray();
            })];
        }

        double agreementDb = SiSdr.Db(Encode(ComputeChoice.Cpu), Encode(ComputeChoice.WebGpu));
        TestContext.Current.TestOutputHelper.WriteLine($"The difference is {agreementDb:0} dB below the signal.");
        Assert.InRange(agreementDb, 60, double.PositiveInfinity);
    }
}
