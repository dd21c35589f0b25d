using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Timing;

namespace RealtimeEncoder.Inference.Streaming;

/// <summary>
/// A loaded model as a stream drives it. Tests put one in its place that stalls, throws or fails. What changes state
/// belongs to one thread at a time.
/// </summary>
internal interface INetwork : IDisposable
{
    /// <summary>Tells this model from any other, for a take's JSON.</summary>
    string Model { get; }

    ComputeReport Compute { get; }

    /// <summary>How many frames the output lags the input. Only a network with none can run live.</summary>
    int DelayFrames { get; }

    /// <summary>What <see cref="Steps"/> may be, in rising order.</summary>
    IReadOnlyList<int> StepCounts { get; }

    int Steps { get; set; }

    double Detail { get; set; }

    /// <summary>Null if it does not time its parts.</summary>
    StageClock? Stages => null;

    /// <summary>
    /// Offline, the submitting thread may do part of the work here, for every frame and before it hands it over.
    /// </summary>
    void Prepare(AnalysedFrame frame)
    {
    }

    /// <summary>
    /// Encodes the next frame. False if the result is of no use, as with NaN; the network then recovers by itself.
    /// </summary>
    /// <param name="skippedFrames">How many frames went by unseen since the last call, because it was late.</param>
    bool TryEncode(AnalysedFrame frame, int skippedFrames, SpectralFrame ambisonics);

    /// <summary>Gets the slow first runs over with.</summary>
    void WarmUp();

    /// <summary>Returns to the state before the first frame.</summary>
    void Reset();
}
