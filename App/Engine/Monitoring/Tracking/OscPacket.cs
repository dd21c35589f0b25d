using System.Buffers.Binary;
using System.Numerics;
using RealtimeEncoder.Dsp.Binaural;

namespace RealtimeEncoder.Engine.Monitoring.Tracking;

/// <summary>
/// The Open Sound Control 1.0 messages that head trackers send. Each address keeps the meaning that it has in the
/// program it was made for, so a tracker's profile for that program works unchanged. Nothing here allocates.
/// </summary>
internal static class OscPacket
{
    private const int BundleHeaderBytes = 16;
    private const int DeepestBundle = 4;

    /// <summary>The last pose in a message or bundle, or null if there is none or the packet is malformed.</summary>
    public static HeadPose? Read(ReadOnlySpan<byte> packet, int depth = 0)
    {
        if (!packet.StartsWith("#bundle\0"u8))
        {
            return ReadMessage(packet);
        }

        HeadPose? pose = null;
        for (int start = BundleHeaderBytes; depth < DeepestBundle && start + sizeof(int) <= packet.Length;)
        {
            int length = BinaryPrimitives.ReadInt32BigEndian(packet[start..]);
            start += sizeof(int);
            if (length < 0 || length > packet.Length - start)
            {
                return null;
            }

            pose = Read(packet.Slice(start, length), depth + 1) ?? pose;
            start += length;
        }

        return pose;
    }

    private static HeadPose? ReadMessage(ReadOnlySpan<byte> rest)
    {
        ReadOnlySpan<byte> address = TakeString(ref rest);
        ReadOnlySpan<byte> types = TakeString(ref rest);
        if (types is not [(byte)',', _, _, _] and not [(byte)',', _, _, _, _])
        {
            return null;
        }

        Span<float> values = stackalloc float[types.Length - 1];
        for (int index = 0; index < values.Length; index++)
        {
            values[index] = TakeNumber(types[index + 1], ref rest);
            if (!float.IsFinite(values[index]))
            {
                return null;
            }
        }

        // SPARTA turns the head and IEM the scene. Both turn right-handedly, so their pitch is positive downwards.
        return values switch
        {
            [var yaw, var pitch, var roll] when address.SequenceEqual("/ypr"u8) => new HeadPose(yaw, -pitch, roll),
            [var yaw, var pitch, var roll] when address.SequenceEqual("/SceneRotator/ypr"u8) =>
                AgainstScene(new HeadPose(yaw, -pitch, roll).ToQuaternion()),
            [var w, var x, var y, var z] when address.SequenceEqual("/SceneRotator/quaternions"u8) =>
                AgainstScene(new Quaternion(x, y, z, w)),
            _ => null,
        };
    }

    private static HeadPose? AgainstScene(Quaternion scene) => float.IsNormal(scene.LengthSquared())
        ? HeadPose.FromQuaternion(Quaternion.Conjugate(Quaternion.Normalize(scene)))
        : null;

    /// <summary>A string ends with a zero, and is padded to a multiple of four bytes.</summary>
    private static ReadOnlySpan<byte> TakeString(scoped ref ReadOnlySpan<byte> rest)
    {
        int length = Math.Max(0, rest.IndexOf((byte)0));
        ReadOnlySpan<byte> text = rest[..length];
        rest = rest[Math.Min(rest.Length, (length + 4) & ~3)..];
        return text;
    }

    private static float TakeNumber(byte type, ref ReadOnlySpan<byte> rest)
    {
        (float value, int bytes) = (char)type switch
        {
            'f' when rest.Length >= 4 => (BinaryPrimitives.ReadSingleBigEndian(rest), 4),
            'i' when rest.Length >= 4 => (BinaryPrimitives.ReadInt32BigEndian(rest), 4),
            'd' when rest.Length >= 8 => ((float)BinaryPrimitives.ReadDoubleBigEndian(rest), 8),
            _ => (float.NaN, 0),
        };
        rest = rest[bytes..];
        return value;
    }
}
