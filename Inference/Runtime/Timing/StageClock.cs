using System.Diagnostics;

namespace RealtimeEncoder.Inference.Timing;

/// <summary>The parts of the network's work, of which a frame has only some.</summary>
internal enum Stage
{
    EchoTracker,
    Treble,
    Features,
    SceneNetwork,
    WienerFilter,
    Sampler,
    FilterDesign,
}

/// <summary>
/// Adds up the time that each <see cref="Stage"/> takes, for benchmarks. One thread at a time.
/// </summary>
internal sealed class StageClock
{
    private readonly long[] _ticks = new long[Enum.GetValues<Stage>().Length];
    private long _last;
    private long _frames;

    public void Start() => (_last, _frames) = (Stopwatch.GetTimestamp(), _frames + 1);

    /// <summary>Books the time since the last lap, or the start.</summary>
    public void Lap(Stage stage)
    {
        long now = Stopwatch.GetTimestamp();
        (_ticks[(int)stage], _last) = (_ticks[(int)stage] + now - _last, now);
    }

    public TimeSpan MeanOf(Stage stage) => Stopwatch.GetElapsedTime(0, _ticks[(int)stage] / Math.Max(1, _frames));

    public void Clear()
    {
        Array.Clear(_ticks);
        _frames = 0;
    }
}
