using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference.Echoes;

namespace RealtimeEncoder.Training.Data;

/// <summary>A clip as STFT frames: what a rig heard, and the Ambisonics that it should give.</summary>
internal sealed record Spectra(Rig Rig, SpectralFrame[] Microphones, SpectralFrame[] Truth)
{
    /// <summary>The paper's rate. Other rates have the same bins below 8 kHz, so one model serves them all.</summary>
    public const int SampleRate = 16_000;

    public static StftLayout Layout { get; } = new(SampleRate);

    /// <summary>The frames as the front of a stream passes them on.</summary>
    public AnalysedFrame[] Analysed => field ??= Analyse();

    /// <summary>
    /// What the <see cref="EchoTracker"/> predicts for each frame. It needs all bins, so it runs once for the clip.
    /// </summary>
    public SpectralFrame[] Echoes => field ??= Track();

    /// <summary>The number of samples that gives this many frames.</summary>
    public static int SamplesFor(int frames) => (frames - 1) * Layout.HopSamples;

    public static Spectra Of(Rig rig, SceneRecording recording) =>
        new(rig, Stft.Analyse(Layout, recording.Microphones), Stft.Analyse(Layout, recording.Ambisonics));

    private AnalysedFrame[] Analyse()
    {
        FrameAnalyser analyser = new LinearDesign(Rig, Layout).CreateAnalyser();
        return [.. Microphones.Select(microphones =>
        {
            var frame = new AnalysedFrame(microphones.Channels, microphones.Bins);
            analyser.Process(microphones, frame);
            return frame;
        })];
    }

    private SpectralFrame[] Track()
    {
        var tracker = new EchoTracker(Rig, Layout);
        SpectralFrame[] predictions = [.. Microphones.Select(_ => tracker.CreatePrediction())];
        for (int frame = 0; frame < predictions.Length; frame++)
        {
            tracker.Process(Analysed[frame].Denoised, Analysed[frame].Capsules.Dead, predictions[frame]);
        }

        return predictions;
    }
}
