using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Text;
using static RealtimeEncoder.Devices.Jack.LibJack;

namespace RealtimeEncoder.Devices.Jack;

/// <summary>A connection to a running JACK server. It never starts one.</summary>
internal sealed unsafe class JackClient : IDisposable
{
    private static readonly Lock Opening = new();
    private static volatile DeviceInfo? _inUse;

    private readonly DeviceInfo _info;

    /// <param name="server">Null takes the one in <c>JACK_DEFAULT_SERVER</c>, or else "default".</param>
    /// <exception cref="InvalidInputException">JACK is not installed, or the server is not running.</exception>
    public JackClient(string name, string? server)
    {
        if (!IsInstalled)
        {
            throw new InvalidInputException(
                "JACK is not installed; install it (on Debian, jackd2 or pipewire-jack), "
                + $"or {Remedies.UseSystem}.");
        }

        Server = server ?? Environment.GetEnvironmentVariable("JACK_DEFAULT_SERVER") ?? "default";
        lock (Opening)
        {
            Handle = OpenClient(name, server);
            if (Handle == 0)
            {
                throw new InvalidInputException(
                    $"The JACK server '{Server}' is not running; start it (with PipeWire, run this program " +
                    $"through pw-jack), or {Remedies.UseSystem}.");
            }

            Captures = CopyAndFreeNames(jack_get_ports(Handle, null, AudioType, PortKinds.Physical | PortKinds.Output));
            Playbacks = CopyAndFreeNames(jack_get_ports(Handle, null, AudioType, PortKinds.Physical | PortKinds.Input));
            _inUse = _info = new DeviceInfo(Server, Captures.Count, Playbacks.Count, SampleRate)
            {
                BlockFrames = PeriodFrames,
                IsDefault = true,
            };
        }
    }

    public nint Handle { get; }

    public string Server { get; }

    /// <summary>The ports of the hardware's inputs.</summary>
    public IReadOnlyList<string> Captures { get; }

    /// <summary>The ports of the hardware's outputs.</summary>
    public IReadOnlyList<string> Playbacks { get; }

    public int SampleRate => jack_get_sample_rate(Handle);

    public int PeriodFrames => jack_get_buffer_size(Handle);

    /// <summary>JACK has no list of servers, so this is the one in use, or else the default one.</summary>
    public static IReadOnlyList<DeviceInfo> List()
    {
        // A second client is not safe: it cannot be on another server, and frees the first if the server has died.
        lock (Opening)
        {
            if (_inUse is not null)
            {
                return [_inUse];
            }

            using var client = new JackClient("rtenc-list", null);
            return [client._info];
        }
    }

    /// <summary>The longest delay between any of these ports and the hardware's sockets.</summary>
    public int LatencySamples(IEnumerable<string> ports, LatencyMode mode) => ports
        .Select(name => jack_port_by_name(Handle, name))
        .Where(port => port != 0)
        .Select(port => JackPorts.LatencyOf(port, mode).Max)
        .DefaultIfEmpty()
        .Max();

    public void Dispose()
    {
        _ = jack_client_close(Handle);
        _inUse = null;
    }
}
