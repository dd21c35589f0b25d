using System.Numerics;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Simulation;

/// <summary>A rig's impulse responses to plane waves, for rigs in which a body scatters the sound.</summary>
internal sealed class ManifoldKernels
{
    private readonly IArrayResponse _array;
    private readonly SincKernels _pulses;
    private readonly RealFft _fft;
    private readonly int _sampleRate;

    public ManifoldKernels(IArrayResponse array, double reachMetres, int sampleRate, SincKernels pulses)
    {
        // The wave reaches the near side one radius early, and has crept round and died away ten radii later.
        (_array, _pulses, _sampleRate) = (array, pulses, sampleRate);
        LeadSamples = (int)(Math.Max(reachMetres, 0.02) / RadialResponse.SpeedOfSoundMetresPerSecond * sampleRate) + 1;
        _fft = new RealFft(RealFft.SizeAtLeast(pulses.Taps + (11 * LeadSamples)));
    }

    /// <summary>How much earlier than a free-field pulse the kernels start.</summary>
    public int LeadSamples { get; }

    public int Taps => _fft.Size;

    /// <summary>For each direction, microphones × taps.</summary>
    /// <param name="fraction">A further delay, from 0 to 1 sample.</param>
    /// <param name="offset">Moves the whole rig.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AudioBuffer[] For(IReadOnlyList<Direction> sources, double fraction, Position offset = default)
    {
        var pulse = new AudioBuffer(1, Taps);
        _pulses.For(fraction).CopyTo(pulse[0][LeadSamples..]);
        SpectralFrame shape = new(1, _fft.Bins), responses = new(_array.Microphones, sources.Count);
        _fft.Forward(pulse, shape);
        SpectralFrame[] spectra = [.. sources.Select(_ => new SpectralFrame(_array.Microphones, _fft.Bins))];
        ArrayManifold manifold = _array.Towards(sources);
        var shift = new RayTable(new OpenArray([.. Enumerable.Repeat(offset, _array.Microphones)]), sources);
        for (int bin = 0; bin < _fft.Bins; bin++)
        {
            manifold((double)bin * _sampleRate / Taps, responses);
            shift.Delay((double)bin * _sampleRate / Taps, responses);
            Complex gain = shape[0, bin];
            for (int source = 0; source < spectra.Length; source++)
            {
                for (int microphone = 0; microphone < responses.Channels; microphone++)
                {
                    spectra[source][microphone, bin] = responses[microphone, source] * gain;
                }
            }
        }

        return [.. spectra.Select(spectrum =>
        {
            var kernels = new AudioBuffer(spectrum.Channels, Taps);
            _fft.Inverse(spectrum, kernels);
            return kernels;
        })];
    }
}
