using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Timing;

namespace RealtimeEncoder.Inference.Streaming;

/// <summary>
/// A network on a GPU, with its twin on the CPU loaded and warm beside it. If the GPU fails, the twin takes that very
/// frame and all that follow.
/// </summary>
internal sealed class FailoverNetwork(INetwork gpu, INetwork cpu) : INetwork
{
    /// <summary>A lost device may also just return NaN. After this many such frames in a row it has failed.</summary>
    private const int MaxUnusableFrames = 8;

    private volatile ComputeReport? _afterFailure;
    private int _unusableFrames;

    public string Model => gpu.Model;

    /// <summary>Any thread.</summary>
    public ComputeReport Compute => _afterFailure ?? gpu.Compute;

    public int DelayFrames => gpu.DelayFrames;

    public StageClock? Stages => gpu.Stages;

    public IReadOnlyList<int> StepCounts => gpu.StepCounts;

    public int Steps
    {
        get => cpu.Steps;
        set => cpu.Steps = gpu.Steps = value;
    }

    public double Detail
    {
        get => cpu.Detail;
        set => cpu.Detail = gpu.Detail = value;
    }

    public bool TryEncode(AnalysedFrame frame, int skippedFrames, SpectralFrame ambisonics)
    {
        if (_afterFailure is null)
        {
            try
            {
                _unusableFrames = gpu.TryEncode(frame, skippedFrames, ambisonics) ? 0 : _unusableFrames + 1;
                if (_unusableFrames < MaxUnusableFrames)
                {
                    return _unusableFrames == 0;
                }

                GiveUp("its results are not numbers");
            }
            catch (Exception failure)
            {
                GiveUp(ComputeSelector.FirstLine(failure));
            }
        }

        return cpu.TryEncode(frame, skippedFrames, ambisonics);
    }

    public void WarmUp() => OnBoth(static network => network.WarmUp());

    public void Reset() => OnBoth(static network => network.Reset());

    public void Dispose()
    {
        cpu.Dispose();
        gpu.Dispose();
    }

    private void OnBoth(Action<INetwork> action)
    {
        action(cpu);
        try
        {
            if (_afterFailure is null)
            {
                action(gpu);
            }
        }
        catch (Exception failure)
        {
            GiveUp(ComputeSelector.FirstLine(failure));
        }
    }

    private void GiveUp(string cause) =>
        _afterFailure = new ComputeReport(ComputeChoice.Cpu, $"{gpu.Compute.Name} failed ({cause})");
}
