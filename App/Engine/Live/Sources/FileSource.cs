using RealtimeEncoder.Devices.Files;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Engine.Live.Sources;

/// <summary>An audio file as the input of the file back end. It owns the reader.</summary>
internal sealed class FileSource(AudioReader reader, bool loop) : ISampleSource
{
    public string Name => reader.Paths[0];

    public int SampleRate => reader.SampleRate;

    public int Channels => reader.Channels;

    public int Read(Span<float> interleaved)
    {
        if (loop && reader.Position == reader.Frames)
        {
            reader.Position = 0;
        }

        return reader.Read(interleaved);
    }

    public void Dispose() => reader.Dispose();
}
