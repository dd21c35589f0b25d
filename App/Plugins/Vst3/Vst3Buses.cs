namespace RealtimeEncoder.Plugins.Vst3;

/// <summary>A plug-in's audio buses. The first in each direction is the main one.</summary>
internal readonly record struct Vst3Buses(Component Component, AudioProcessor Processor)
{
    private const ulong Mono = 1ul << 19;
    private const ulong Stereo = 0b11;

    /// <summary>
    /// The speaker bits for a width. Up to fourth order, ACN 0 to 3 are bits 20 to 23 and ACN 4 onwards begins at bit
    /// 38. Higher orders take the lowest bits, as do plain numbered channels.
    /// </summary>
    public static ulong Arrangement(int channels) => channels switch
    {
        1 => Mono,
        2 => Stereo,
        4 or 9 or 16 or 25 => (0xFul << 20) | (Lowest(channels - 4) << 38),
        _ => Lowest(channels),
    };

    public int[] Widths(BusDirection direction)
    {
        Component component = Component;
        return [.. Enumerable.Range(0, component.BusCount(direction))
            .Select(bus => component.ChannelsOf(direction, bus))];
    }

    public void Propose(int inputs, int outputs)
    {
        // A plug-in that knows nothing of Ambisonics, such as a multichannel equaliser, may still take the width.
        if (!Propose(Arrangement(inputs), Arrangement(outputs)))
        {
            Propose(Lowest(inputs), Lowest(outputs));
        }
    }

    /// <summary>Switches the main buses on, and side chains and further outputs off.</summary>
    public void ActivateMain()
    {
        foreach (BusDirection direction in (BusDirection[])[BusDirection.Input, BusDirection.Output])
        {
            for (int bus = 0; bus < Component.BusCount(direction); bus++)
            {
                Component.ActivateBus(direction, bus, active: bus == 0);
            }
        }
    }

    private static ulong Lowest(int bits) => bits >= 64 ? ulong.MaxValue : (1ul << bits) - 1;

    private bool Propose(ulong input, ulong output) =>
        Processor.SetArrangements(WithMain(BusDirection.Input, input), WithMain(BusDirection.Output, output))
            == Result.Ok;

    private ulong[] WithMain(BusDirection direction, ulong main)
    {
        AudioProcessor processor = Processor;
        return
        [
            .. Enumerable.Range(0, Component.BusCount(direction))
                .Select(bus => bus == 0 ? main : processor.ArrangementOf(direction, bus)),
        ];
    }
}
