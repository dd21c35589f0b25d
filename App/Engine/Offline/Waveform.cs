using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Offline;

/// <summary>An outline of a take for the eye.</summary>
public static class Waveform
{
    /// <summary>A column that spans more is judged by this much of it, so that hours take as long as minutes.</summary>
    private const int MaxFramesPerColumn = 16_384;

    /// <summary>The peak magnitude over both ears in each of so many equal stretches.</summary>
    public static float[] Peaks(TakeFiles take, int columns)
    {
        using AudioReader reader = TakeAudio.Open(take, part => part.Binaural);
        var buffer = new AudioBuffer(reader.Channels, MaxFramesPerColumn);
        float[] peaks = new float[columns];
        for (int column = 0; column < columns; column++)
        {
            reader.Position = reader.Frames * column / columns;
            long span = (reader.Frames * (column + 1) / columns) - reader.Position;
            int frames = reader.Read(buffer, (int)Math.Min(span, MaxFramesPerColumn));
            for (int channel = 0; channel < buffer.Channels && frames > 0; channel++)
            {
                float peak = Math.Abs(TensorPrimitives.MaxMagnitude<float>(buffer[channel][..frames]));
                peaks[column] = float.IsFinite(peak) ? Math.Max(peaks[column], peak) : peaks[column];
            }
        }

        return peaks;
    }
}
