using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Tests;

/// <summary>Whole WAV files to and from memory.</summary>
internal static class AudioFiles
{
    public static string Write(string path, AudioBuffer audio, int sampleRate, AudioMetadata metadata = null)
    {
        using FileStream stream = File.Create(path);
        var writer = new WaveWriter(stream, new AudioFormat(sampleRate, audio.Channels), metadata);
        writer.Write(audio, 0, audio.Length);
        writer.Finish();
        return path;
    }

    public static AudioBuffer Read(string path)
    {
        using var reader = AudioReader.Open(path);
        var audio = new AudioBuffer(reader.Channels, (int)reader.Frames);
        reader.Read(audio, audio.Length);
        return audio;
    }

    /// <summary>The rest of the audio, as [channel][frame].</summary>
    public static float[][] ReadToEnd(this AudioReader reader)
    {
        var audio = new AudioBuffer(reader.Channels, (int)(reader.Frames - reader.Position));
        reader.Read(audio, audio.Length);
        return [.. Enumerable.Range(0, audio.Channels).Select(channel => audio[channel].ToArray())];
    }

    public static AudioMetadata Metadata(string path)
    {
        using var reader = AudioReader.Open(path);
        return reader.Metadata;
    }
}
