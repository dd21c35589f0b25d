namespace RealtimeEncoder.Engine.Devices.Jack;

/// <summary>The other clients' ports that feed each input, and that each output feeds.</summary>
internal sealed record JackWiring(string[][] Sources, string[][] Destinations)
{
    /// <summary>Wiring to the hardware's channels, from 1. One that is 0 or missing gets no connection.</summary>
    public static JackWiring ToHardware(JackClient client, IEnumerable<int> inputs, IEnumerable<int> outputs) =>
        new(Pick(client.Captures, inputs), Pick(client.Playbacks, outputs));

    private static string[][] Pick(IReadOnlyList<string> ports, IEnumerable<int> channels) =>
        [.. channels.Select(channel => ports.Where((_, index) => index == channel - 1).ToArray())];
}
