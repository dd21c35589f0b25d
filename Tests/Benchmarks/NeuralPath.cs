using BenchmarkDotNet.Attributes;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Speed;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Streaming;

namespace RealtimeEncoder.Tests.Benchmarks;

/// <summary>STFT, the linear fallback, features, sampler and inverse STFT, all on one core.</summary>
public class NeuralPath
{
    private INetwork _network;
    private HopLoop _loop;

    [Params(1, 2, 4)]
    public int Steps { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        var settings = new EncoderSettings { Steps = Steps, Compute = ComputeChoice.Cpu };
        var bank = new EncoderBank(Hop.Rig, Hop.Layout, settings, EncoderBank.LoadModel);
        _network = bank.LoadNetwork();
        var encoder = new SynchronousEncoder(bank.CreateAnalyser(), _network, 5, Hop.Layout.Bins);
        _loop = new HopLoop(Hop.Layout, 5, AmbisonicOrder.Second, encoder);
    }

    [GlobalCleanup]
    public void Release() => _network.Dispose();

    [Benchmark]
    public void Neural() => _loop.Run();
}
