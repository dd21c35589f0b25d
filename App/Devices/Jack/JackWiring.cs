using RealtimeEncoder.Formats;

namespace RealtimeEncoder.Devices.Jack;

/// <summary>The other clients' ports that feed each input, and that each output feeds.</summary>
internal sealed record JackWiring(string[][] Sources, string[][] Destinations)
{
    /// <summary>Checks the inputs, and returns the hardware's channel for each output.</summary>
    public static int[] Route(JackClient client, DeviceRequest request)
    {
        // The first inputs are the default, and other clients may feed them. Any other choice means the hardware.
        if (!request.Inputs.SequenceEqual(Enumerable.Range(1, request.Inputs.Count)))
        {
            ChannelList.Check(request.Inputs, "input", client.Server, client.Captures.Count);
        }

        // Unasked, the outputs stay on the first device and do not spill over to another's loudspeakers.
        string[] devices = [.. client.Playbacks.Select(DeviceOf)];
        int available = devices.TakeWhile(device => request.Outputs is not null || device == devices[0]).Count();
        return OutputRouting.Resolve(request, client.Server, available);
    }

    /// <summary>Wiring to the hardware's channels, from 1. One that is 0 or missing gets no connection.</summary>
    public static JackWiring ToHardware(JackClient client, IEnumerable<int> inputs, IEnumerable<int> outputs) =>
        new(Pick(client.Captures, inputs), Pick(client.Playbacks, outputs));

    /// <summary>Null if every microphone has a source, and those in hardware share one device.</summary>
    public string? InputWarning(JackClient client)
    {
        if (Sources.Any(sources => sources.Length == 0))
        {
            return $"The JACK server has {client.Captures.Count} capture ports for {Sources.Length} " +
                "microphones; connect the other rtenc:in ports yourself.";
        }

        IEnumerable<string> used = Sources.SelectMany(all => all).Intersect(client.Captures);
        return used.Select(DeviceOf).Distinct().ToArray() is [var one, var other, ..]
            ? $"The microphones come from both '{one}' and '{other}'; choose the inputs of one device "
                + FrontEnd.Says("with --inputs.", "under Set-up.")
            : null;
    }

    /// <summary>The device that a port belongs to. PipeWire offers all of the computer's at once.</summary>
    private static string DeviceOf(string port) => port.Split(':')[0];

    private static string[][] Pick(IReadOnlyList<string> ports, IEnumerable<int> channels) =>
        [.. channels.Select(channel => ports.Where((_, index) => index == channel - 1).ToArray())];
}
