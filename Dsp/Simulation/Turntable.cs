using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Simulation;

/// <summary>Measures a simulated rig, as one would in an anechoic room.</summary>
internal static class Turntable
{
    private static readonly SincKernels Pulses = new(taps: 48, phases: 1, cutoff: 0.95, kaiserBeta: 6);

    /// <param name="offset">Where the rig's own origin stands on the turntable.</param>
    /// <param name="colours">Of each capsule, or null for flat ones.</param>
    public static MeasuredResponses Measure(
        Rig rig, IReadOnlyList<Direction> sources, int sampleRate, Position offset = default, Shelf[]? colours = null)
    {
        var kernels =
            new ManifoldKernels(rig.Response(), new RigShape(rig).ReachMetres + offset.Length, sampleRate, Pulses);
        float[] Coloured(AudioBuffer set, int microphone) =>
            colours?[microphone].Apply(set[microphone].ToArray(), sampleRate) ?? set[microphone].ToArray();
        return new(
            [.. sources.Select(source => source.At(1))],
            [.. kernels.For(sources, 0, offset).Select(set =>
                Enumerable.Range(0, set.Channels).Select(microphone => Coloured(set, microphone)).ToArray())],
            sampleRate,
            kernels.LeadSamples + Pulses.Centre);
    }
}
