namespace RealtimeEncoder.Dsp.Spectral;

/// <summary>The STFT of a whole signal in memory, for analysis and training.</summary>
internal static class Stft
{
    /// <summary>Enough frames to cover every sample twice.</summary>
    public static SpectralFrame[] Analyse(StftLayout layout, AudioBuffer signal)
    {
        var analyser = new StftAnalyser(layout, signal.Channels);
        var silence = new AudioBuffer(signal.Channels, layout.HopSamples);
        var frames = new SpectralFrame[((signal.Length + layout.HopSamples - 1) / layout.HopSamples) + 1];
        for (int index = 0, done = 0; index < frames.Length; index++)
        {
            done += analyser.Write(signal, done, signal.Length - done);
            analyser.Write(silence, 0, silence.Length);
            analyser.Read(frames[index] = new SpectralFrame(signal.Channels, layout.Bins));
        }

        return frames;
    }

    /// <summary>The inverse of <see cref="Analyse"/>, aligned with the analysed signal.</summary>
    public static AudioBuffer Synthesise(StftLayout layout, IReadOnlyList<SpectralFrame> frames, int length)
    {
        var synthesiser = new StftSynthesiser(layout, frames[0].Channels);
        var signal = new AudioBuffer(frames[0].Channels, length);
        synthesiser.Write(frames[0]);
        for (int index = 1, done = 0; index < frames.Count; index++)
        {
            synthesiser.Write(frames[index]);
            done += synthesiser.Read(signal, done, length - done);
        }

        return signal;
    }
}
