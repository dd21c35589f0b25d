using System.Diagnostics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Streaming;

namespace RealtimeEncoder.Engine.Speed;

/// <summary>
/// The work that the pipeline does for each hop, on one thread so that it can be timed: STFT, an encoder, and the
/// inverse STFT. The input is noise.
/// </summary>
internal sealed class HopLoop : IFrameProcessor
{
    private const int NoiseHops = 16;

    private readonly ImmediateProcessor _encoder;
    private readonly StftLoop _loop;
    private readonly AudioBuffer[] _hops;
    private int _hop;

    public HopLoop(StftLayout layout, int microphones, AmbisonicOrder order, ISpectralEncoder encoder)
    {
        int hop = layout.HopSamples;
        _encoder = new ImmediateProcessor(encoder, layout);
        _loop = new StftLoop(layout, microphones, order.Channels(), budgetSamples: 0, this);
        (Input, Output) = (Noise(microphones, NoiseHops * hop), new(order.Channels(), hop));
        _hops = [.. Enumerable.Range(0, NoiseHops).Select(index => Input.Copy(.., (index * hop)..((index + 1) * hop)))];
    }

    public AudioBuffer Input { get; }

    /// <summary>What the frame before the last one completed.</summary>
    public AudioBuffer Output { get; }

    /// <summary>The encoder's part of the last hop.</summary>
    public TimeSpan EncodingTime { get; private set; }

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
        _loop.Process(_hops[_hop], Output, Output.Length);
        _hop = (_hop + 1) % NoiseHops;
    }

    public void Submit(SpectralFrame microphones)
    {
        long start = Stopwatch.GetTimestamp();
        _encoder.Submit(microphones);
        EncodingTime = Stopwatch.GetElapsedTime(start);
    }

    public SpectralFrame Collect() => _encoder.Collect();
}
