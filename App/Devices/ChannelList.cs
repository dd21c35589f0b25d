using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Devices;

public static class ChannelList
{
    /// <summary>Refuses a channel, counted from 1, that the device lacks or that is listed twice.</summary>
    /// <param name="kind">"input" or "output".</param>
    public static void Check(IReadOnlyList<int> channels, string kind, string device, int available)
    {
        HashSet<int> seen = [];
        foreach (int channel in channels)
        {
            if (channel < 1 || channel > available)
            {
                string remedy = available < channels.Count
                    ? $"choose one with at least {channels.Count} {kind}s"
                    : $"choose {kind}s from 1 to {available}";
                throw new InvalidInputException(
                    $"'{device}' has {available} {kind}{(available == 1 ? "" : "s")}, " +
                    $"so there is no {kind} {channel}; {remedy}.");
            }

            if (!seen.Add(channel))
            {
                throw new InvalidInputException($"The {kind} {channel} is listed twice; list each {kind} once.");
            }
        }
    }
}
