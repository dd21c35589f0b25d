using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Engine.Live.Sources;

/// <summary>Signals in memory, which are read as a file is.</summary>
internal sealed class MemoryReader : AudioReader
{
    private readonly AudioBuffer _signal;

    public MemoryReader(string name, AudioBuffer signal, int sampleRate) =>
        (_signal, Paths, SampleRate, Channels, Frames) = (signal, [name], sampleRate, signal.Channels, signal.Length);

    public override void Dispose()
    {
    }

    protected override void ReadFrames(long firstFrame, Span<float> interleaved)
    {
        for (int channel = 0; channel < Channels; channel++)
        {
            ReadOnlySpan<float> samples = _signal[channel].Slice((int)firstFrame, interleaved.Length / Channels);
            Interleaving.Insert(samples, Channels, channel, interleaved);
        }
    }
}
