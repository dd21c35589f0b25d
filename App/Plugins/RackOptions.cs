using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Plugins;

/// <param name="SampleRate">In hertz.</param>
/// <param name="BlockFrames">
/// The longest block. Live, it is the device's period, and the time that plug-ins get.
/// </param>
/// <param name="Order">The bus that plug-ins are offered.</param>
public sealed record RackOptions(int SampleRate, int BlockFrames, AmbisonicOrder Order)
{
    /// <summary>Every block is awaited, and the monitor's plug-ins are left out.</summary>
    public bool Offline { get; init; }

    /// <summary>The latency of running plug-ins in another process.</summary>
    internal int TransitSamples => Offline ? 0 : BlockFrames;

    /// <summary>The most that the plug-ins at one insert point may add up to: a second.</summary>
    internal int MaxChainLatencySamples => SampleRate;

    /// <summary>How much longer a take waits for the plug-ins than the outputs can: a quarter of a second.</summary>
    internal int GraceSamples => Offline ? 0 : SampleRate / 4;

    /// <summary>The length of every crossfade: 10 ms.</summary>
    internal int FadeSamples => SampleRate / 100;
}
