namespace RealtimeEncoder.Formats.Audio.Flac;

/// <summary>Packs bits into bytes, the most significant first.</summary>
internal sealed class FlacBitWriter(int capacityBytes)
{
    private readonly byte[] _bytes = new byte[capacityBytes];
    private int _length;
    private ulong _pending;
    private int _pendingBits;

    /// <summary>The whole bytes so far.</summary>
    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, _length);

    public void Clear() => (_length, _pendingBits) = (0, 0);

    /// <summary>The low bits of a value, up to 56. A negative one is in two's complement.</summary>
    public void Write(long value, int bits)
    {
        _pending = (_pending << bits) | ((ulong)value & ((1UL << bits) - 1));
        for (_pendingBits += bits; _pendingBits >= 8; _pendingBits -= 8)
        {
            _bytes[_length++] = (byte)(_pending >> (_pendingBits - 8));
        }
    }

    /// <summary>The high bits in unary, and then the low ones as they are.</summary>
    public void WriteRice(uint value, int lowBits)
    {
        uint zeros = value >> lowBits;
        for (; zeros > 24; zeros -= 24)
        {
            Write(0, 24);
        }

        Write((1L << lowBits) | (value & ((1L << lowBits) - 1)), (int)zeros + 1 + lowBits);
    }

    public void PadToByte() => Write(0, -_pendingBits & 7);
}
