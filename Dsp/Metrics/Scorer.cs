using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Metrics;

/// <summary>Scores encodings of one recording, at one order, against its true Ambisonics.</summary>
internal sealed class Scorer
{
    private readonly StftLayout layout;
    private readonly AmbisonicOrder order;
    private readonly IReadOnlyCollection<int> hidden;
    private readonly MatrixEncoder reprojection;
    private readonly ScoredSignal microphones;
    private readonly ScoredSignal truth;
    private readonly ScoredSignal trueEars;

    public Scorer(SceneRecording recording, Rig rig, LinearDesign design, StftLayout layout, AmbisonicOrder order)
    {
        (this.layout, this.order, hidden) = (layout, order, [.. new RigAnalysis(rig).HiddenChannels]);
        reprojection = new([.. design.Filters.Select(filter =>
            filter.Steering.Modes().SubMatrix(0, rig.Microphones.Length, 0, order.Channels()))]);
        microphones = new(recording.Microphones, layout);
        truth = new(recording.Ambisonics.Copy(..order.Channels(), ..), layout);
        trueEars = Ears(truth);
    }

    public Scores Score(AudioBuffer ambisonics)
    {
        int channels = order.Channels();
        var estimate = new ScoredSignal(ambisonics.Copy(..channels, ..), layout);
        var comparison = new Comparison(truth, estimate) { Hidden = hidden };
        return new Scores(
            comparison.SiSdrDb(channels),
            new Comparison(trueEars, Ears(estimate)).IldErrorDb(),
            SiSdr.Db(microphones.Samples, Reproject(estimate), microphones.Samples.Channels),
            comparison.LevelErrorDb(Harmonics.ChannelsOf((int)order)),
            [.. Enumerable.Range(truth.Band.Start.Value, truth.BandBins).Select(layout.FrequencyHz)],
            comparison.Coherences(channels),
            comparison.MagnitudeErrorsDb(channels));
    }

    private ScoredSignal Ears(ScoredSignal field)
    {
        var ears = new AudioBuffer(2, field.Samples.Length);
        new BinauralRenderer(Hrtf.Kemar, order, layout.SampleRate).Process(field.Samples, ears, ears.Length);
        return new(ears, layout);
    }

    /// <summary>x = B·a.</summary>
    private AudioBuffer Reproject(ScoredSignal field) => Stft.Synthesise(
        layout,
        [.. field.Frames.Select(frame =>
        {
            var heard = new SpectralFrame(microphones.Samples.Channels, layout.Bins);
            reprojection.Process(frame, heard);
            return heard;
        })],
        field.Samples.Length);
}
