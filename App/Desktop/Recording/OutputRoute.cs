using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Desktop.Recording;

/// <summary>The first device output of the headphones and of the AmbiX channels, from 1, or 0 for none.</summary>
internal readonly record struct OutputRoute(int Phones, int Ambix)
{
    /// <param name="channels">The AmbiX outputs, and then the two ears.</param>
    public static OutputRoute Of(IReadOnlyList<int> channels) =>
        channels.Count < 2 ? default : new(channels[^2], channels.Count > 2 ? channels[0] : 0);

    public bool Fits(AmbisonicOrder order, int deviceOutputs) =>
        Ambix + order.Channels() - 1 <= deviceOutputs
        && (Phones == 0 || Phones + 1 < Ambix || Phones >= Ambix + order.Channels());

    /// <summary>Where both do not fit, the headphones keep their outputs. The take has the Ambisonics anyway.</summary>
    public int[] ToChannels(AmbisonicOrder order, int deviceOutputs) =>
        [.. Run(Fits(order, deviceOutputs) ? Ambix : 0, order.Channels()), .. Run(Phones, 2)];

    private static IEnumerable<int> Run(int first, int count) =>
        first == 0 ? new int[count] : Enumerable.Range(first, count);
}
