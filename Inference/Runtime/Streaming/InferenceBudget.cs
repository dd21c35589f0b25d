using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Inference.Streaming;

/// <summary>How many samples pass between a frame's last input and the moment its result is due.</summary>
internal static class InferenceBudget
{
    /// <summary>From microphone to headphones, which holds for periods of up to a third of a hop.</summary>
    public const double TargetLatencySeconds = 0.050;

    public const int LongestPeriod = 16_384;

    /// <summary>
    /// Each frame in flight holds a set of filters for every microphone, so a larger rig gets fewer to save memory.
    /// </summary>
    private const int MostMicrophonesForDeepQueue = 8;

    public static void CheckPeriod(int blockFrames)
    {
        if (blockFrames is < 1 or > LongestPeriod)
        {
            throw new InvalidInputException($"The period is {blockFrames} samples; give 1 to {LongestPeriod}.");
        }
    }

    /// <summary>
    /// A hop, rounded up to whole periods, because time only passes between callbacks. With short periods it is
    /// rounded down instead if that keeps the target.
    /// </summary>
    public static int Live(StftLayout layout, int blockFrames, int monitorLatencySamples)
    {
        int hop = layout.HopSamples;
        int budget = (hop + blockFrames - 1) / blockFrames * blockFrames;
        double room = (TargetLatencySeconds * layout.SampleRate) - layout.WindowSamples - monitorLatencySamples;
        while (budget > room && blockFrames <= hop / 2 && budget - blockFrames >= hop / 2)
        {
            budget -= blockFrames;
        }

        return budget;
    }

    /// <summary>For the direct encoder on a file: what it has live at the usual periods.</summary>
    public static int OfflineDirect(StftLayout layout) => layout.HopSamples;

    /// <summary>Enough frames in flight that one core infers while another reads, transforms and writes.</summary>
    public static int Offline(StftLayout layout, int microphones) =>
        (microphones > MostMicrophonesForDeepQueue ? 2 : 8) * layout.HopSamples;
}
