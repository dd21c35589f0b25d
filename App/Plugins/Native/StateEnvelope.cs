using System.Buffers.Binary;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Plugins.Native;

/// <summary>
/// A plug-in's state as a chain file keeps it: four letters for the format, the first part's length as a little-endian
/// 32-bit number, and two parts. For VST3 those are the component's and the controller's state; for VST2, the chunk
/// and, from a plug-in that has none, its parameters.
/// </summary>
internal static class StateEnvelope
{
    private const int HeaderBytes = 8;

    public static byte[] Pack(ReadOnlySpan<byte> format, ReadOnlySpan<byte> first, ReadOnlySpan<byte> second)
    {
        byte[] state = [.. format, 0, 0, 0, 0, .. first, .. second];
        BinaryPrimitives.WriteInt32LittleEndian(state.AsSpan(format.Length), first.Length);
        return state;
    }

    public static (byte[] First, byte[] Second) Unpack(ReadOnlySpan<byte> format, byte[] state)
    {
        int length = state.Length >= HeaderBytes && state.AsSpan().StartsWith(format)
            ? BinaryPrimitives.ReadInt32LittleEndian(state.AsSpan(format.Length))
            : -1;
        return length >= 0 && length <= state.Length - HeaderBytes
            ? (state[HeaderBytes..(HeaderBytes + length)], state[(HeaderBytes + length)..])
            : throw Rejected();
    }

    public static InvalidInputException Rejected() =>
        new("its saved state is damaged or belongs to another plug-in; delete \"state\" from its entry");
}
