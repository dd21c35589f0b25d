using System.Buffers.Binary;
using RealtimeEncoder.Dsp.Binaural;

namespace RealtimeEncoder.Engine.Monitoring.Tracking;

/// <summary>opentrack's "UDP over network": x, y, z, yaw, pitch and roll as little-endian doubles.</summary>
internal static class OpentrackPacket
{
    /// <summary>The pose in a packet, or null if it is malformed.</summary>
    public static HeadPose? Read(ReadOnlySpan<byte> packet)
    {
        if (packet.Length != 6 * sizeof(double))
        {
            return null;
        }

        double yawRight = BinaryPrimitives.ReadDoubleLittleEndian(packet[24..]);
        double pitch = BinaryPrimitives.ReadDoubleLittleEndian(packet[32..]);
        double roll = BinaryPrimitives.ReadDoubleLittleEndian(packet[40..]);
        return double.IsFinite(yawRight + pitch + roll) ? new HeadPose(-yawRight, pitch, roll) : null;
    }
}
