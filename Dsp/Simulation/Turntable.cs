using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Simulation;

/// <summary>Measures a simulated rig, as one would in an anechoic room.</summary>
internal static class Turntable
{
    private static readonly SincKernels Pulses = new(taps: 48, phases: 1, cutoff: 0.95, kaiserBeta: 6);

    public static MeasuredResponses Measure(Rig rig, IReadOnlyList<Direction> sources, int sampleRate)
    {
        var kernels = new ManifoldKernels(rig.Response(), new RigShape(rig).ReachMetres, sampleRate, Pulses);
        return new(
            [.. sources.Select(source => source.At(1))],
            [.. kernels.For(sources, 0).Select(set =>
                Enumerable.Range(0, set.Channels).Select(microphone => set[microphone].ToArray()).ToArray())],
            sampleRate,
            kernels.LeadSamples + Pulses.Centre);
    }
}
