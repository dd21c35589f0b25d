using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Inference.Compute;

namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>
/// The neural encoder as the pipeline drives it. Tests put one in its place that stalls, throws or returns NaN. What
/// changes state belongs to the inference thread.
/// </summary>
internal interface INetwork : ISpectralEncoder, IDisposable
{
    /// <summary>Tells this model from any other, for a take's JSON.</summary>
    string Model { get; }

    ComputeReport Compute { get; }

    /// <summary>What <see cref="Steps"/> may be, in rising order.</summary>
    IReadOnlyList<int> StepCounts { get; }

    int Steps { get; set; }

    double Detail { get; set; }

    /// <summary>Gets the slow first runs over with.</summary>
    void WarmUp();

    /// <summary>Returns to the state before the first frame.</summary>
    void Reset();
}
