using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Formats.Export;

/// <summary>
/// Triangular dither for 16 bits, which makes the error of rounding a steady noise whatever the signal. It is the same
/// at every run, and independent between channels.
/// </summary>
internal sealed class Dither
{
    private const float Step = 1f / (1 << 15);

    private ulong _samples;

    public void Add(Span<float> samples)
    {
        foreach (ref float sample in samples)
        {
            // The difference of two uniform numbers of 16 bits.
            ulong bits = SplitMix.Hash(0, _samples++);
            sample += Step / (1 << 16) * ((int)(bits >> 16) - (ushort)bits);
        }
    }
}
