using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Dsp.Treble;
using RealtimeEncoder.Inference.Echoes;
using RealtimeEncoder.Inference.Streaming;
using RealtimeEncoder.Inference.Timing;

namespace RealtimeEncoder.Inference;

/// <summary>
/// The half of the neural encoder that needs nothing from the network: the echo tracker and the treble. Live it runs on
/// the inference thread. Offline the thread that submits the frames runs it ahead, which keeps a second core busy and
/// gives the same samples.
/// </summary>
internal sealed class FrontEnd(Rig rig, StftLayout layout, LinearDesign design, StageClock clock)
{
    private readonly EchoTracker _tracker = new(rig, layout);
    private readonly TrebleEncoder _treble = new(rig, design);

    // The results by their frame's number. Only a stream that runs ahead uses more than the first.
    private (SpectralFrame Echoes, SpectralFrame Treble)[] _results = CreateResults(1, rig, layout);

    /// <inheritdoc cref="TrebleEncoder.Shares"/>
    public float[] TrebleShares => _treble.Shares;

    private bool RunsAhead => _results.Length > 1;

    /// <summary>
    /// The submitting thread, for every frame of a stream or for none, before the frame is handed over.
    /// </summary>
    public void Prepare(AnalysedFrame frame)
    {
        if (!RunsAhead)
        {
            _results = CreateResults(StftLoop.FramesInFlight(layout, InferenceBudget.Offline(layout)) + 2, rig, layout);
        }

        (SpectralFrame echoes, SpectralFrame treble) = _results[frame.Number % _results.Length];
        _tracker.Process(frame.Denoised, frame.Capsules.Dead, echoes);
        _treble.Process(frame.Denoised, frame.Capsules.Dead, treble);
    }

    /// <summary>The inference thread. The results last until the next call.</summary>
    public (SpectralFrame Echoes, SpectralFrame Treble) Take(AnalysedFrame frame, int skippedFrames)
    {
        if (RunsAhead)
        {
            return _results[frame.Number % _results.Length];
        }

        _tracker.Skip(skippedFrames);
        _tracker.Process(frame.Denoised, frame.Capsules.Dead, _results[0].Echoes);
        clock.Lap(Stage.EchoTracker);
        _treble.Process(frame.Denoised, frame.Capsules.Dead, _results[0].Treble);
        clock.Lap(Stage.Treble);
        return _results[0];
    }

    /// <summary>The inference thread, which must leave a front end that runs ahead to the other.</summary>
    public void Reset()
    {
        if (!RunsAhead)
        {
            _tracker.Reset();
            _treble.Reset();
        }
    }

    private static (SpectralFrame, SpectralFrame)[] CreateResults(int count, Rig rig, StftLayout layout) =>
    [
        .. Enumerable.Range(0, count).Select(_ =>
            (EchoTracker.CreatePrediction(rig.Microphones.Length), new SpectralFrame(Harmonics.Count, layout.Bins))),
    ];
}
