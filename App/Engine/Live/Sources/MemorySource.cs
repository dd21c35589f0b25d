using RealtimeEncoder.Devices;
using RealtimeEncoder.Devices.Files;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Engine.Live.Sources;

/// <summary>Microphone signals in memory, which an audio thread may read.</summary>
internal sealed class MemorySource(string name, AudioBuffer signal, int sampleRate, bool loop) : ISampleSource
{
    private int _position;

    public string Name => name;

    public int SampleRate => sampleRate;

    public int Channels => signal.Channels;

    public int Read(Span<float> interleaved)
    {
        _position = loop && _position == signal.Length ? 0 : _position;
        int frames = Math.Min(interleaved.Length / Channels, signal.Length - _position);
        for (int channel = 0; channel < Channels; channel++)
        {
            Interleaving.Insert(signal[channel].Slice(_position, frames), Channels, channel, interleaved);
        }

        _position += frames;
        return frames;
    }

    public void Dispose()
    {
    }
}
