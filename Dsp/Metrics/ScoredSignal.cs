using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Dsp.Metrics;

/// <summary>A signal within the band that quality is measured in, as frames and as samples.</summary>
internal sealed class ScoredSignal
{
    public const double LowHz = 60;
    public const double HighHz = 7500;

    public ScoredSignal(AudioBuffer signal, StftLayout layout, double lowHz = LowHz, double highHz = HighHz)
    {
        Band = (int)Math.Ceiling(lowHz / layout.BinHz)..(int)(highHz / layout.BinHz);
        Frames = Stft.Analyse(layout, signal);
        foreach (SpectralFrame frame in Frames)
        {
            for (int channel = 0; channel < frame.Channels; channel++)
            {
                frame.Real(channel)[..Band.Start].Clear();
                frame.Imaginary(channel)[..Band.Start].Clear();
                frame.Real(channel)[Band.End..].Clear();
                frame.Imaginary(channel)[Band.End..].Clear();
            }
        }

        Samples = Stft.Synthesise(layout, Frames, signal.Length);
    }

    /// <summary>The bins that are scored.</summary>
    public Range Band { get; }

    public int BandBins => Band.End.Value - Band.Start.Value;

    public SpectralFrame[] Frames { get; }

    public AudioBuffer Samples { get; }

    /// <summary>Frames × bins of the band.</summary>
    public AudioBuffer Powers(int channel)
    {
        var powers = new AudioBuffer(Frames.Length, BandBins);
        for (int frame = 0; frame < Frames.Length; frame++)
        {
            Span<float> real = Frames[frame].Real(channel)[Band], imaginary = Frames[frame].Imaginary(channel)[Band];
            TensorPrimitives.Multiply(real, real, powers[frame]);
            TensorPrimitives.MultiplyAdd(imaginary, imaginary, powers[frame], powers[frame]);
        }

        return powers;
    }

    /// <summary>The same in dB, with a power added so that silence has a level.</summary>
    public AudioBuffer LevelsDb(int channel, float floor)
    {
        AudioBuffer levels = Powers(channel);
        TensorPrimitives.Add(levels.All, floor, levels.All);
        TensorPrimitives.Log(levels.All, levels.All);
        TensorPrimitives.Multiply(levels.All, 10 / MathF.Log(10), levels.All);
        return levels;
    }
}
