using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Dsp.Threading;

namespace RealtimeEncoder.Inference.Streaming;

/// <summary>Runs a network on the calling thread. The fallback stands in for a frame on which it fails.</summary>
/// <param name="network">Is disposed with this.</param>
internal sealed class SynchronousEncoder(FrameAnalyser analyser, INetwork network, int microphoneCount, int bins)
    : ISpectralEncoder, IDisposable
{
    private readonly AnalysedFrame[] _history =
        [.. Enumerable.Range(0, network.DelayFrames + 1).Select(_ => new AnalysedFrame(microphoneCount, bins))];

    private int _next;

    public INetwork Network => network;

    public int DelayFrames => network.DelayFrames;

    /// <summary>How often the fallback has stood in.</summary>
    public long FailedFrames { get; private set; }

    public void Process(SpectralFrame microphones, SpectralFrame ambisonics)
    {
        using var flushed = Denormals.Flush();
        AnalysedFrame frame = _history[_next];
        _next = (_next + 1) % _history.Length;
        analyser.Process(microphones, frame);
        if (!network.TryEncode(frame, skippedFrames: 0, ambisonics))
        {
            _history[_next].Linear.CopyTo(ambisonics);
            FailedFrames++;
        }
    }

    public void Dispose() => network.Dispose();
}
