using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace RealtimeEncoder.Formats.Audio;

/// <summary>Converts stored samples to floats and back. An integer's most negative value is −1.</summary>
internal static class SampleCodec
{
    private const int Pcm24FullScale = 1 << 23;

    public static void Decode(ReadOnlySpan<byte> bytes, SampleFormat format, Span<float> samples)
    {
        switch (format)
        {
            case SampleFormat.Float32:
                MemoryMarshal.Cast<byte, float>(bytes).CopyTo(samples);
                break;
            case SampleFormat.Float64:
                TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, double>(bytes), samples);
                break;
            case SampleFormat.Pcm8:
                for (int i = 0; i < samples.Length; i++)
                {
                    samples[i] = (bytes[i] - 128) / 128f;
                }

                break;
            case SampleFormat.Pcm16:
                TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, short>(bytes), samples);
                TensorPrimitives.Multiply(samples, 1f / (1 << 15), samples);
                break;
            case SampleFormat.Pcm24:
                for (int i = 0, at = 0; i < samples.Length; i++, at += 3)
                {
                    int value = bytes[at] | (bytes[at + 1] << 8) | ((sbyte)bytes[at + 2] << 16);
                    samples[i] = value * (1f / Pcm24FullScale);
                }

                break;
            case SampleFormat.Pcm32:
                TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, int>(bytes), samples);
                TensorPrimitives.Multiply(samples, 1f / (1L << 31), samples);
                break;
        }
    }

    /// <summary>
    /// Stores samples as 32-bit float, or integers of 24 or 16 bits, and returns how many were beyond full scale.
    /// </summary>
    public static int Encode(ReadOnlySpan<float> samples, SampleFormat format, Span<byte> bytes)
    {
        if (format == SampleFormat.Float32)
        {
            MemoryMarshal.AsBytes(samples).CopyTo(bytes);
            return 0;
        }

        int clipped = 0, bits = format == SampleFormat.Pcm16 ? 16 : 24;
        for (int i = 0, at = 0; i < samples.Length; i++, at += bits / 8)
        {
            int value = Quantise(samples[i], bits);
            clipped += MathF.Abs(samples[i]) > 1 ? 1 : 0;
            (bytes[at], bytes[at + 1]) = ((byte)value, (byte)(value >> 8));
            if (bits == 24)
            {
                bytes[at + 2] = (byte)(value >> 16);
            }
        }

        return clipped;
    }

    /// <summary>No dither: samples that came from a converter must be stored unchanged. NaN becomes zero.</summary>
    public static int Quantise(float sample, int bits)
    {
        int fullScale = 1 << (bits - 1);
        return Math.Clamp((int)MathF.Round(sample * fullScale), -fullScale, fullScale - 1);
    }
}
