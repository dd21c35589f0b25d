using System.Diagnostics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Dsp.Threading;

namespace RealtimeEncoder.Inference.Streaming;

/// <summary>
/// Runs the network beside the audio thread, which submits each frame and collects it when it is due. Whatever the
/// network does, the worst that the audio thread sees is a frame with no result.
/// </summary>
internal sealed class InferenceThread : IDisposable
{
    /// <summary>Exceptions are garbage, so a network that throws is left alone for half a second.</summary>
    private const int RestFrames = 30;

    /// <summary>Ten times what any rig allows.</summary>
    private const float LargestFilterGain = 1e4f;

    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(2);

    private readonly FrameExchange _exchange;
    private readonly Doorbell _work = new();
    private readonly AutoResetEvent _answered = new(false);
    private readonly LoadMeter _load;
    private readonly Thread _thread;
    private readonly StftLayout _layout;
    private readonly bool _sharesWork;
    private long _firstWantedFrame = long.MinValue;
    private long _restUntilFrame = long.MinValue;
    private long? _lastEncodedFrame;
    private bool _needsReset;
    private double _detail;
    private volatile string? _failure;
    private volatile bool _lacksPriority;
    private volatile bool _isAwaited;
    private volatile bool _stopping;

    /// <param name="network">Stays the caller's, to dispose once <see cref="HasStopped"/>.</param>
    /// <param name="budgetSamples">How long after a frame is submitted it is collected.</param>
    /// <param name="realTime">Whether there are deadlines, for which the thread asks for audio priority.</param>
    public InferenceThread(INetwork network, StftLayout layout, int microphones, int budgetSamples, bool realTime)
    {
        if (realTime && network.DelayFrames > 0)
        {
            throw new InvalidInputException(
                "This model looks ahead in time, so it cannot run live; use it with 'rtenc encode'.");
        }

        if (realTime)
        {
            network.WarmUp();
        }

        network.Reset();
        (Network, _detail, _layout) = (network, network.Detail, layout);
        _sharesWork = !realTime && network.DelayFrames == 0;
        Governor = new StepGovernor(network.StepCounts, network.Steps);
        _exchange = new FrameExchange(StftLoop.FramesInFlight(layout, budgetSamples) + 2, microphones, layout);
        _load = new LoadMeter(layout.SampleRate);
        _thread = new Thread(() => Run(realTime)) { Name = "Inference", IsBackground = true };
        _thread.Start();
    }

    public INetwork Network { get; }

    public StepGovernor Governor { get; }

    /// <summary>Any thread.</summary>
    public double Detail
    {
        get => Volatile.Read(ref _detail);
        set => Volatile.Write(ref _detail, value);
    }

    public float Load => _load.Load;

    /// <summary>What last went wrong in the network, if anything has.</summary>
    public string? Failure => _failure;

    /// <summary>Whether the system has refused audio priority.</summary>
    public bool LacksPriority => _lacksPriority;

    /// <summary>Whether every submitted frame has been dealt with.</summary>
    public bool IsIdle => _exchange.Question is null;

    /// <summary>False after disposal only if the network hangs.</summary>
    public bool HasStopped => !_thread.IsAlive;

    /// <summary>Audio thread. A frame that finds the ring full will have no result.</summary>
    /// <param name="designer">Fits short filters to the result. This thread alone may use it.</param>
    public void Submit(long frameIndex, AnalysedFrame frame, ShortFilterDesigner? designer = null)
    {
        if (_sharesWork)
        {
            Network.Prepare(frame);
        }

        if (_exchange.TryAsk(frameIndex, frame, designer))
        {
            _work.Ring();
        }
    }

    /// <summary>Audio thread, for every frame in turn. Says which of the two it has written.</summary>
    /// <param name="patience">How long to wait for an answer. In a callback it must be zero.</param>
    public (bool HasResult, bool HasFilters) Collect(
        long frameIndex, SpectralFrame? ambisonics, SpectralFrame? filters, TimeSpan patience)
    {
        (bool HasResult, bool HasFilters) found = default;
        _isAwaited = patience != TimeSpan.Zero;
        Interlocked.MemoryBarrier();
        while (!_exchange.IsEmpty)
        {
            if (_exchange.Answer is not { } slot)
            {
                if (patience == TimeSpan.Zero || !_answered.WaitOne(patience))
                {
                    break;
                }
            }
            else if (slot.FrameIndex < frameIndex)
            {
                _exchange.Release();
            }
            else
            {
                if (slot.FrameIndex == frameIndex && slot.HasResult)
                {
                    found = (Copy(slot.Ambisonics, ambisonics), slot.HasFilters && Copy(slot.Filters, filters));
                    _exchange.Release();
                }

                break;
            }
        }

        Volatile.Write(ref _firstWantedFrame, frameIndex + 1);
        return found;
    }

    /// <summary>Only once nothing is submitted any more. A network that hangs is left behind with its thread.</summary>
    public void Dispose()
    {
        if (_stopping)
        {
            return;
        }

        _stopping = true;
        _work.Ring();
        if (_thread.Join(StopTimeout))
        {
            _work.Dispose();
            _answered.Dispose();
        }
    }

    private static bool Copy(SpectralFrame from, SpectralFrame? to)
    {
        if (to is not null)
        {
            from.CopyTo(to);
        }

        return to is not null;
    }

    private static bool TryDesign(FrameExchange.Slot slot, ShortFilterDesigner designer)
    {
        designer.Learn(slot.Input, slot.Ambisonics);
        if (slot.FrameIndex % designer.Interval != 0)
        {
            return false;
        }

        // Input near the limit of single precision can overflow the fit, which then starts afresh.
        designer.Design(slot.Filters);
        bool isSound = SampleGuard.IsSound(slot.Filters.All, LargestFilterGain);
        if (!isSound)
        {
            designer.Reset();
        }

        return isSound;
    }

    private void Run(bool realTime)
    {
        using var flushed = Denormals.Flush();
        _lacksPriority = realTime && !AudioPriority.Raise();
        while (!_stopping)
        {
            if (_exchange.Question is not { } slot)
            {
                _work.Wait();
                continue;
            }

            Answer(slot);
            _exchange.MarkAnswered();

            // The event takes a lock, so it is left alone for as long as there are deadlines.
            Interlocked.MemoryBarrier();
            if (_isAwaited)
            {
                _answered.Set();
            }
        }
    }

    private void Answer(FrameExchange.Slot slot)
    {
        // Skipping what is overdue is how the thread catches up.
        long start = Stopwatch.GetTimestamp();
        bool wanted = !IsOverdue(slot) && slot.FrameIndex >= _restUntilFrame;
        slot.HasResult = wanted && TryInfer(slot);
        slot.HasFilters = slot is { HasResult: true, Designer: { } designer } && TryDesign(slot, designer);
        if (wanted)
        {
            Governor.Count(IsOverdue(slot), Stopwatch.GetElapsedTime(start).TotalSeconds / _layout.HopSeconds);
        }

        if (wanted && IsOverdue(slot) && Governor.IsOverloaded)
        {
            // At audio priority, a thread that never sleeps starves the disk thread on its core, and makes Linux
            // throttle all real-time threads there, the callback too.
            _restUntilFrame = Math.Max(_restUntilFrame, Volatile.Read(ref _firstWantedFrame) + 2);
        }

        _load.Add(start, _layout.HopSamples);
    }

    private bool IsOverdue(FrameExchange.Slot slot) => slot.FrameIndex < Volatile.Read(ref _firstWantedFrame);

    private bool TryInfer(FrameExchange.Slot slot)
    {
        try
        {
            if (_needsReset)
            {
                Network.Reset();
                (_needsReset, _lastEncodedFrame) = (false, null);
            }

            int skippedFrames = (int)Math.Min(slot.FrameIndex - _lastEncodedFrame - 1 ?? 0, int.MaxValue);
            _lastEncodedFrame = slot.FrameIndex;
            (Network.Steps, Network.Detail) = (Governor.Steps, Detail);
            if (Network.TryEncode(slot.Input, skippedFrames, slot.Ambisonics))
            {
                return true;
            }

            _failure = "it returned values that are not numbers";
        }
        catch (Exception failure)
        {
            // A lost GPU or a broken model must cost the neural estimate, not the process and its take.
            _failure = failure.Message;
            _needsReset = true;
            _restUntilFrame = slot.FrameIndex + RestFrames;
        }

        return false;
    }
}
