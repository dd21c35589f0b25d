using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace RealtimeEncoder.Formats.Audio.Flac;

/// <summary>Reads bits, most significant first. Past the end it reads zeros and sets <see cref="IsPastEnd"/>.</summary>
internal ref struct FlacBitReader(ReadOnlySpan<byte> bytes)
{
    /// <summary>A 64-bit load from the current byte holds at least this many bits that are still unread.</summary>
    private const int WindowBits = 57;

    private readonly ReadOnlySpan<byte> _bytes = bytes;
    private int _position;

    public readonly bool IsPastEnd => _position > 8 * _bytes.Length;

    /// <summary>The bytes that have been read, counting one that was begun.</summary>
    public readonly int BytesRead => (_position + 7) >> 3;

    /// <summary>Up to 32 bits.</summary>
    public long Unsigned(int bits) => bits == 0 ? 0 : (long)(Take(bits) >> (64 - bits));

    /// <summary>Up to 33 bits of two's complement.</summary>
    public long Signed(int bits) => bits == 0 ? 0 : (long)Take(bits) >> (64 - bits);

    /// <summary>The number of zeros before the next one.</summary>
    public int Unary()
    {
        int start = _position;
        while (!IsPastEnd && Window(_position) == 0)
        {
            _position += WindowBits;
        }

        _position += BitOperations.LeadingZeroCount(Window(_position)) + 1;
        return _position - start - 1;
    }

    /// <summary>
    /// Rice codes: a unary quotient, then <paramref name="parameter"/> low bits, with the sign folded in.
    /// </summary>
    public void Rice(int parameter, Span<long> values)
    {
        int position = _position;
        for (int i = 0; i < values.Length; i++)
        {
            ulong window = Window(position);
            int zeros = BitOperations.LeadingZeroCount(window), length = zeros + 1 + parameter;
            long folded;
            if (length <= WindowBits)
            {
                // The stop bit stands just above the low bits, where it counts as one more in the quotient.
                folded = ((long)(zeros - 1) << parameter) + (long)(window >> (64 - length));
                position += length;
            }
            else
            {
                _position = position;
                folded = ((long)Unary() << parameter) | Unsigned(parameter);
                position = _position;
            }

            values[i] = (folded >> 1) ^ -(folded & 1);
        }

        _position = position;
    }

    private ulong Take(int bits)
    {
        _position += bits;
        return Window(_position - bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ulong Window(int position)
    {
        int at = position >> 3;
        return (at + 8 <= _bytes.Length ? BinaryPrimitives.ReadUInt64BigEndian(_bytes[at..]) : Tail(at))
            << (position & 7);
    }

    private readonly ulong Tail(int at)
    {
        ulong window = 0;
        for (int i = at; i < at + 8; i++)
        {
            window = (window << 8) | (i < _bytes.Length ? _bytes[i] : 0UL);
        }

        return window;
    }
}
