using System.Numerics.Tensors;

namespace RealtimeEncoder.Dsp.Spectral;

/// <summary>
/// Cuts a stream, in blocks of any size, into STFT frames. Frame t covers the hops t − 1 and t, with silence before
/// the start. Allocates nothing after construction.
/// </summary>
internal sealed class StftAnalyser(StftLayout layout, int channels)
{
    private readonly RealFft fft = new(layout.WindowSamples);
    private readonly float[] window = layout.CreateWindow();
    private readonly AudioBuffer history = new(channels, layout.WindowSamples);
    private readonly AudioBuffer windowed = new(channels, layout.WindowSamples);
    private readonly int hop = layout.HopSamples;

    /// <summary>How many more samples complete a frame.</summary>
    public int SamplesUntilFrame { get; private set; } = layout.HopSamples;

    public bool FrameReady => SamplesUntilFrame == 0;

    /// <summary>Takes samples up to the end of the frame, and returns how many it took.</summary>
    public int Write(AudioBuffer block, int offset, int count)
    {
        count = Math.Min(count, SamplesUntilFrame);
        for (int channel = 0; channel < history.Channels; channel++)
        {
            block[channel].Slice(offset, count).CopyTo(history[channel][^SamplesUntilFrame..]);
        }

        SamplesUntilFrame -= count;
        return count;
    }

    /// <summary>Transforms the frame that is ready, and starts the next one.</summary>
    public void Read(SpectralFrame frame)
    {
        for (int channel = 0; channel < history.Channels; channel++)
        {
            TensorPrimitives.Multiply(history[channel], window, windowed[channel]);
            history[channel][hop..].CopyTo(history[channel]);
        }

        fft.Forward(windowed, frame);
        SamplesUntilFrame = hop;
    }

    public void Reset()
    {
        history.Clear();
        SamplesUntilFrame = hop;
    }
}
