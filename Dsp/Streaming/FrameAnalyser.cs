using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Dsp.Streaming;

/// <summary>
/// The front of every stream: it judges the capsules, mends what it can, and encodes the result linearly. Give it
/// every frame once, in order. Allocates nothing after construction. For one thread at a time.
/// </summary>
internal sealed class FrameAnalyser
{
    private readonly CapsuleWatch _watch;
    private readonly NoiseSuppressor? _suppressor;
    private readonly Action<SpectralFrame, SpectralFrame> _encodeLinearly;
    private long _frames;

    /// <param name="covariances">The rig's diffuse covariance in every bin.</param>
    /// <param name="encodeLinearly">Takes microphones to harmonics, without state.</param>
    public FrameAnalyser(
        Rig rig,
        StftLayout layout,
        IReadOnlyList<Matrix<Complex>> covariances,
        Action<SpectralFrame, SpectralFrame> encodeLinearly)
    {
        (_watch, _encodeLinearly) = (new(rig, layout), encodeLinearly);
        _suppressor = rig.Microphones.Length <= CapsuleWatch.MaxMicrophones ? new(covariances, rig.Loading) : null;
        Rehearse(rig.Microphones.Length, layout.Bins);
    }

    public void Process(SpectralFrame microphones, AnalysedFrame frame)
    {
        frame.Number = _frames++;
        _watch.Process(microphones);
        _watch.State.CopyTo(frame.Capsules);
        microphones.CopyTo(frame.Microphones);
        _suppressor?.Restore(frame.Microphones, frame.Capsules.Dead);
        frame.Microphones.CopyTo(frame.Denoised);
        _suppressor?.Suppress(frame.Denoised, frame.Capsules);
        _encodeLinearly(frame.Denoised, frame.Linear);
    }

    public void Reset()
    {
        _watch.Reset();
        _frames = 0;
    }

    /// <summary>A capsule dies and returns, so that no callback has to compile the mending when it is needed.</summary>
    private void Rehearse(int count, int bins)
    {
        (SpectralFrame input, var frame) = (new(count, bins), new AnalysedFrame(count, bins));
        for (int index = 0; index < 24; index++)
        {
            input.All.Fill(1);
            input.All[..(index < 17 ? 2 * input.Stride : 0)].Clear();
            Process(input, frame);
        }

        Reset();
    }
}
