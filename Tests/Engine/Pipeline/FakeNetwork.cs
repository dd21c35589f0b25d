using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Streaming;

namespace RealtimeEncoder.Tests.Pipeline;

/// <summary>Puts the last microphone, times a gain, into W, and misbehaves as a test tells it to.</summary>
internal sealed class FakeNetwork(float gain = 1, int delayFrames = 0) : INetwork
{
    private readonly Queue<float[]> _delayed = [];

    /// <summary>Runs on the inference thread after each frame is computed.</summary>
    public Action<SpectralFrame> Mischief { get; set; }

    public int Resets { get; private set; }

    /// <summary>Those that it has encoded or been told of since its last reset.</summary>
    public int Frames { get; private set; }

    public int SkippedFrames { get; private set; }

    public bool IsWarm { get; private set; }

    public string Model => "fake";

    public ComputeReport Compute { get; init; } = new(ComputeChoice.Cpu, "a test");

    public IReadOnlyList<int> StepCounts => [1, 2, 4];

    public int Steps { get; set; } = 2;

    public double Detail { get; set; }

    public int DelayFrames => delayFrames;

    public bool TryEncode(AnalysedFrame frame, int skippedFrames, SpectralFrame ambisonics)
    {
        SpectralFrame microphones = frame.Microphones;
        Frames += 1 + skippedFrames;
        SkippedFrames += skippedFrames;
        ambisonics.Clear();
        TensorPrimitives.Multiply(microphones.Real(microphones.Channels - 1), gain, ambisonics.Real(0));
        TensorPrimitives.Multiply(microphones.Imaginary(microphones.Channels - 1), gain, ambisonics.Imaginary(0));
        if (delayFrames > 0)
        {
            _delayed.Enqueue(ambisonics.All.ToArray());
            (_delayed.Count > delayFrames ? _delayed.Dequeue() : new float[ambisonics.All.Length]).CopyTo(
                ambisonics.All);
        }

        Mischief?.Invoke(ambisonics);
        return SampleGuard.IsSound(ambisonics.All);
    }

    public void WarmUp() => IsWarm = true;

    public void Reset() => (Resets, Frames) = (Resets + 1, 0);

    public void Dispose()
    {
    }
}
