using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Devices;

/// <summary>Decides which of a device's outputs carry the AmbiX channels and the headphones.</summary>
internal static class OutputRouting
{
    public const int PhonesChannels = 2;

    /// <summary>
    /// The device's channel for each AmbiX output and then each ear, from 1, or 0 for none. A request lists the two
    /// ears, the AmbiX channels, or the AmbiX channels and then the ears. Without a list everything goes out in that
    /// order if it fits, and otherwise only the headphones do.
    /// </summary>
    public static int[] Resolve(DeviceRequest request, string device, int available)
    {
        int ambisonic = request.AmbisonicChannels;
        int all = ambisonic + PhonesChannels;
        IReadOnlyList<int> listed = request.Outputs ?? (available >= all
            ? [.. Enumerable.Range(1, all)]
            : [Math.Min(available, 1), available >= 2 ? 2 : 0]);

        int[] routes = listed.Count switch
        {
            PhonesChannels => [.. new int[ambisonic], .. listed],
            _ when listed.Count == ambisonic => [.. listed, 0, 0],
            _ when listed.Count == all => [.. listed],
            _ => throw new InvalidInputException(
                $"{listed.Count} outputs are listed; list 2 for the headphones" +
                (ambisonic == 0 ? "." : $", {ambisonic} for AmbiX, or {all} for AmbiX and then the headphones.")),
        };
        ChannelList.Check([.. routes.Where(channel => channel != 0)], "output", device, available);
        return routes;
    }
}
