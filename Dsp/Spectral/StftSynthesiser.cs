using System.Numerics.Tensors;

namespace RealtimeEncoder.Dsp.Spectral;

/// <summary>
/// Overlap-adds STFT frames into a stream that is read in blocks of any size. Frame t completes hop t − 1, so the
/// first hop that is read lies before the analysed stream's start. Allocates nothing after construction.
/// </summary>
internal sealed class StftSynthesiser(StftLayout layout, int channels)
{
    private readonly RealFft fft = new(layout.WindowSamples);
    private readonly float[] window = layout.CreateWindow();
    private readonly AudioBuffer latest = new(channels, layout.WindowSamples);
    private readonly AudioBuffer sum = new(channels, layout.WindowSamples);
    private readonly int hop = layout.HopSamples;

    /// <summary>Finished samples that have not been read.</summary>
    public int Available { get; private set; }

    /// <summary>Adds a frame, whose further channels are ignored. One hop replaces any unread samples.</summary>
    public void Write(SpectralFrame frame)
    {
        fft.Inverse(frame, latest);
        for (int channel = 0; channel < sum.Channels; channel++)
        {
            Span<float> fresh = latest[channel], total = sum[channel];
            TensorPrimitives.Multiply(fresh, window, fresh);
            TensorPrimitives.Add(total[hop..], fresh[..hop], total[..hop]);
            fresh[hop..].CopyTo(total[hop..]);
        }

        Available = hop;
    }

    /// <summary>Hands out finished samples, and returns how many.</summary>
    public int Read(AudioBuffer block, int offset, int count)
    {
        count = Math.Min(count, Available);
        for (int channel = 0; channel < sum.Channels; channel++)
        {
            sum[channel].Slice(hop - Available, count).CopyTo(block[channel][offset..]);
        }

        Available -= count;
        return count;
    }

    public void Reset()
    {
        sum.Clear();
        Available = 0;
    }
}
