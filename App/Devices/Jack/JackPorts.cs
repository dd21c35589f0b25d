using System.Runtime.InteropServices;
using static RealtimeEncoder.Devices.Jack.LibJack;

namespace RealtimeEncoder.Devices.Jack;

/// <summary>The client's own ports: <c>in_1</c>…, <c>ambi_0</c>…, <c>phones_L</c> and <c>phones_R</c>.</summary>
internal sealed unsafe class JackPorts
{
    private readonly nint _client;
    private readonly nint[] _inputs;
    private readonly nint[] _outputs;

    public JackPorts(JackClient client, int inputs, int ambisonicChannels)
    {
        _client = client.Handle;
        string[] outputs =
            [.. Enumerable.Range(0, ambisonicChannels).Select(acn => $"ambi_{acn}"), "phones_L", "phones_R"];
        _inputs = [.. Enumerable.Range(1, inputs).Select(number => Register($"in_{number}", PortKinds.Input))];
        _outputs = [.. outputs.Select(name => Register(name, PortKinds.Output))];

        // The first call of a native function looks it up, which must not happen on the audio thread.
        Marshal.Prelink(typeof(LibJack).GetMethod(nameof(jack_port_get_buffer))!);
    }

    public static LatencyRange LatencyOf(nint port, LatencyMode mode)
    {
        jack_port_get_latency_range(port, mode, out LatencyRange range);
        return range;
    }

    /// <summary>Audio thread.</summary>
    public ReadOnlySpan<float> Input(int index, int frames) => Buffer(_inputs[index], frames);

    /// <summary>Audio thread.</summary>
    public Span<float> Output(int index, int frames) => Buffer(_outputs[index], frames);

    /// <summary>A port that has gone meanwhile is left unconnected.</summary>
    public void Connect(JackWiring wiring)
    {
        foreach ((nint port, string[] sources) in _inputs.Zip(wiring.Sources))
        {
            Array.ForEach(sources, source => _ = jack_connect(_client, source, NameOf(port)));
        }

        foreach ((nint port, string[] destinations) in _outputs.Zip(wiring.Destinations))
        {
            Array.ForEach(destinations, destination => _ = jack_connect(_client, NameOf(port), destination));
        }
    }

    /// <summary>The connections as they are now, whoever made them.</summary>
    public JackWiring Wiring() => new([.. _inputs.Select(PeersOf)], [.. _outputs.Select(PeersOf)]);

    /// <summary>
    /// Passes one side's latency to the other, with the processing added. Only <see cref="JackLatency"/> calls it.
    /// </summary>
    public void PassLatency(LatencyMode mode, int ambisonicSamples, int phonesSamples)
    {
        int Delay(int output) =>
            output < _outputs.Length - OutputRouting.PhonesChannels ? ambisonicSamples : phonesSamples;

        if (mode == LatencyMode.Capture)
        {
            LatencyRange captured = Widest(_inputs.Select(port => LatencyOf(port, mode)));
            foreach ((int output, nint port) in _outputs.Index())
            {
                jack_port_set_latency_range(port, mode, captured.Plus(Delay(output)));
            }
        }
        else
        {
            LatencyRange toPlay = Widest(_outputs.Select((port, output) => LatencyOf(port, mode).Plus(Delay(output))));
            Array.ForEach(_inputs, port => jack_port_set_latency_range(port, mode, toPlay));
        }
    }

    private static Span<float> Buffer(nint port, int frames) => new(jack_port_get_buffer(port, frames), frames);

    private static string NameOf(nint port) => Marshal.PtrToStringUTF8(jack_port_name(port)) ?? "";

    private static LatencyRange Widest(IEnumerable<LatencyRange> ranges) =>
        ranges.DefaultIfEmpty().Aggregate((widest, range) => widest.Union(range));

    private string[] PeersOf(nint port) => CopyAndFreeNames(jack_port_get_all_connections(_client, port));

    private nint Register(string name, PortKinds kind)
    {
        nint port = jack_port_register(_client, name, AudioType, kind, 0);
        return port != 0
            ? port
            : throw new IOException("The JACK server has no ports left; close a client, or raise its port limit.");
    }
}
