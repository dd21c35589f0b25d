using BenchmarkDotNet.Attributes;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Speed;
using RealtimeEncoder.Tests.Benchmarks.Scalar;

namespace RealtimeEncoder.Tests.Benchmarks;

/// <summary>STFT, linear encoder and inverse STFT.</summary>
public class LinearPath
{
    private HopLoop _vectorised;
    private ScalarLinearPath _scalar;

    [GlobalSetup]
    public void Prepare()
    {
        var design = new LinearDesign(Hop.Rig, Hop.Layout);
        _vectorised = new HopLoop(Hop.Layout, 5, AmbisonicOrder.Second, new LinearEncoder(design, diffuseEq: true));
        _scalar = new ScalarLinearPath(Hop.Layout, design.Matrices(diffuseEq: true), _vectorised.Input);
        for (int hop = 0; hop < 3; hop++)
        {
            Vectorised();
            PlainScalar();
        }

        // The loop puts a frame out one hop after it has taken it in.
        Vectorised();
        Hop.RequireSame(_vectorised.Output.All, _scalar.Output.All);
    }

    [Benchmark(Baseline = true)]
    public void Vectorised() => _vectorised.Run();

    [Benchmark]
    public void PlainScalar() => _scalar.Run();
}
