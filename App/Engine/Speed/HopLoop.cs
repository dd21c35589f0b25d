using System.Diagnostics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Engine.Speed;

/// <summary>
/// The work that the pipeline does for each hop, on one thread so that it can be timed: STFT, the linear encoder, the
/// network if there is one, and the inverse STFT. The input is noise.
/// </summary>
internal sealed class HopLoop(
    StftLayout layout, int microphones, AmbisonicOrder order, ISpectralEncoder linear, ISpectralEncoder? network = null)
{
    private const int NoiseHops = 16;

    private readonly StftAnalyser _analyser = new(layout, microphones);
    private readonly StftSynthesiser _synthesiser = new(layout, order.Channels());
    private readonly SpectralFrame _spectra = new(microphones, layout.Bins);
    private readonly SpectralFrame _estimate = new(Harmonics.Count, layout.Bins);
    private int _hop;

    public AudioBuffer Input { get; } = Noise(microphones, NoiseHops * layout.HopSamples);

    public AudioBuffer Output { get; } = new(order.Channels(), layout.HopSamples);

    /// <summary>The network's part of the last hop.</summary>
    public TimeSpan InferenceTime { get; private set; }

    /// <summary>The same white noise every time, at about −25 dBFS.</summary>
    public static AudioBuffer Noise(int channels, int length)
    {
        var random = new Random(0);
        var noise = new AudioBuffer(channels, length);
        foreach (ref float sample in noise.All)
        {
            sample = 0.2f * (random.NextSingle() - 0.5f);
        }

        return noise;
    }

    public void Run()
    {
        _analyser.Write(Input, _hop * layout.HopSamples, layout.HopSamples);
        _hop = (_hop + 1) % NoiseHops;
        _analyser.Read(_spectra);
        linear.Process(_spectra, _estimate);
        if (network is not null)
        {
            long start = Stopwatch.GetTimestamp();
            network.Process(_spectra, _estimate);
            InferenceTime = Stopwatch.GetElapsedTime(start);
        }

        _synthesiser.Write(_estimate);
        _synthesiser.Read(Output, 0, layout.HopSamples);
    }
}
