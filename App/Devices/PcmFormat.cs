using System.Runtime.CompilerServices;

namespace RealtimeEncoder.Devices;

/// <summary>How a driver lays out a sample. Audio thread: nothing here allocates.</summary>
/// <param name="Bytes">The size of a sample in the buffer.</param>
/// <param name="Bits">How many of its low bits hold an integer sample; 0 for floating point.</param>
internal readonly record struct PcmFormat(int Bytes, int Bits, bool BigEndian)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(ReadOnlySpan<byte> buffer, Span<float> samples)
    {
        for (int index = 0; index < samples.Length; index++)
        {
            ulong word = Load(buffer.Slice(index * Bytes, Bytes));

            // Shifting the sign bit to the top makes it irrelevant whether the driver extended it.
            samples[index] = Bits > 0 ? (int)(word << (32 - Bits)) * (1f / (1L << 31))
                : Bytes == sizeof(float) ? BitConverter.UInt32BitsToSingle((uint)word)
                : (float)BitConverter.UInt64BitsToDouble(word);
        }
    }

    /// <summary>Integers are rounded and clip at full scale. What is not a number becomes silence.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ReadOnlySpan<float> samples, Span<byte> buffer)
    {
        double fullScale = Math.ScaleB(1, Bits - 1);
        for (int index = 0; index < samples.Length; index++)
        {
            float sample = float.IsFinite(samples[index]) ? samples[index] : 0;
            ulong word = Bits > 0 ? (ulong)(long)Math.Clamp(Math.Round(sample * fullScale), -fullScale, fullScale - 1)
                : Bytes == sizeof(float) ? BitConverter.SingleToUInt32Bits(sample)
                : BitConverter.DoubleToUInt64Bits(sample);
            Store(word, buffer.Slice(index * Bytes, Bytes));
        }
    }

    private ulong Load(ReadOnlySpan<byte> bytes)
    {
        ulong word = 0;
        for (int place = 0; place < bytes.Length; place++)
        {
            word |= (ulong)bytes[place] << Shift(place);
        }

        return word;
    }

    private void Store(ulong word, Span<byte> bytes)
    {
        for (int place = 0; place < bytes.Length; place++)
        {
            bytes[place] = (byte)(word >> Shift(place));
        }
    }

    private int Shift(int place) => 8 * (BigEndian ? Bytes - 1 - place : place);
}
