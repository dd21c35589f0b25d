using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Numerics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;

namespace RealtimeEncoder.Engine.Monitoring.Tracking;

/// <summary>Listens for a head tracker on a thread of its own, which allocates nothing per packet.</summary>
internal sealed class HeadTracker : IDisposable
{
    private const int SilenceMilliseconds = 1000;

    private readonly Socket _socket;
    private readonly Thread _thread;
    private volatile TrackerSettings _settings;
    private volatile bool _closed;
    private long _latest = Pack(default);
    private long _centre = Pack(default);
    private long _heardAtMilliseconds = -SilenceMilliseconds;

    public HeadTracker(TrackerSettings settings)
    {
        _settings = settings;
        _socket = Bind(settings);
        EndPoint = (IPEndPoint)_socket.LocalEndPoint!;
        _thread = new Thread(Listen) { Name = "Head tracker", IsBackground = true };
        _thread.Start();
    }

    public IPEndPoint EndPoint { get; }

    /// <summary>What the user has yet to be told. Any thread.</summary>
    public ConcurrentQueue<string> Warnings { get; } = [];

    /// <summary>The turn of the head since it was recentred. Any thread; never waits.</summary>
    public Quaternion Head =>
        Quaternion.Conjugate(Unpack(Volatile.Read(ref _centre))) * Unpack(Volatile.Read(ref _latest));

    public bool IsReceiving => Environment.TickCount64 - Volatile.Read(ref _heardAtMilliseconds) < SilenceMilliseconds;

    /// <summary>The tracker for new settings. The old one is kept if it serves them, or if this throws.</summary>
    public static HeadTracker? Change(HeadTracker? old, TrackerSettings? settings)
    {
        if (old is not { _closed: false } || settings?.PortOrDefault() != old._settings.PortOrDefault())
        {
            HeadTracker? tracker = settings is null ? null : new HeadTracker(settings);
            old?.Dispose();
            return tracker;
        }

        if (old._settings.Address == settings.Address)
        {
            old._settings = settings;
            return old;
        }

        // One port cannot be open on a single address and on all of them, so the old socket has to close first.
        Bind(settings with { Port = 0 }).Dispose();
        old.Dispose();
        return new HeadTracker(settings);
    }

    public void Recentre() => Volatile.Write(ref _centre, Volatile.Read(ref _latest));

    public void Dispose()
    {
        _closed = true;
        _socket.Dispose();
        _thread.Join();
    }

    private static Socket Bind(TrackerSettings settings)
    {
        int port = settings.PortOrDefault();
        if (!IPAddress.TryParse(settings.Address, out IPAddress? address) || port is < 0 or > IPEndPoint.MaxPort)
        {
            throw new InvalidInputException($"The head tracker cannot listen on '{settings.Address}', port {port}; "
                + $"give an IP address such as {TrackerSettings.Loopback} and a port up to {IPEndPoint.MaxPort}.");
        }

        var socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            socket.Bind(new IPEndPoint(address, port));
            return socket;
        }
        catch (SocketException failure)
        {
            socket.Dispose();
            throw new InvalidInputException(
                $"The head tracker cannot listen on {address}, UDP port {port} ({failure.Message.TrimEnd('.')}); "
                + "close the program that uses the port, or choose another port or address.",
                failure);
        }
    }

    /// <summary>Three angles of 16 bits fit in one atomic word, so a reader never sees half an update.</summary>
    private static long Pack(HeadPose pose)
    {
        return Steps(pose.YawDegrees) | (Steps(pose.PitchDegrees) << 16) | (Steps(pose.RollDegrees) << 32);

        static long Steps(double degrees) => (long)Math.Round(degrees % 360 / 360 * 65536) & 0xFFFF;
    }

    private static Quaternion Unpack(long word)
    {
        return new HeadPose(Degrees(word), Degrees(word >> 16), Degrees(word >> 32)).ToQuaternion();

        static double Degrees(long steps) => (short)steps * (360.0 / 65536);
    }

    private void Listen()
    {
        var osc = new OscReader(Warnings.Enqueue);
        var packet = new byte[ushort.MaxValue];
        while (!_closed)
        {
            int length;
            try
            {
                length = _socket.Receive(packet, SocketFlags.None, out _);
            }
            catch (ObjectDisposedException)
            {
                return;
            }

            TrackerSettings settings = _settings;
            HeadPose? read = settings.Protocol == TrackerProtocol.Osc
                ? osc.Read(packet.AsSpan(0, length))
                : OpentrackPacket.Read(packet.AsSpan(0, length));
            if (read is { } pose)
            {
                Volatile.Write(ref _latest, Pack(new HeadPose(
                    settings.FlipYaw ? -pose.YawDegrees : pose.YawDegrees,
                    settings.FlipPitch ? -pose.PitchDegrees : pose.PitchDegrees,
                    settings.FlipRoll ? -pose.RollDegrees : pose.RollDegrees)));
                Volatile.Write(ref _heardAtMilliseconds, Environment.TickCount64);
            }
        }
    }
}
