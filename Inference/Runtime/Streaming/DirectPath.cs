using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Streaming;

namespace RealtimeEncoder.Inference.Streaming;

/// <summary>
/// The encoder with 5 ms of latency. The network never touches these samples: it steers short filters, from what it
/// heard two frames ago. Where it has no answer they glide to the fallback's, which a thread of their own keeps fitted
/// to wind and dead capsules, so that this goes on while the network stalls. Audio thread, where nothing else is said.
/// </summary>
internal sealed class DirectPath : IDisposable
{
    public const string LookAheadRefusal =
        "This model looks ahead in time, so it cannot steer the direct encoder; use --encoder neural.";

    /// <summary>
    /// For each frame without an answer. One late frame is hardly heard, and ten leave the linear filters.
    /// </summary>
    private const float GlideShare = 0.3f;

    private const int FallbackInterval = 4;

    private readonly SteeredConvolver _convolver;
    private readonly ShortFilterDesigner _fallbackDesigner;
    private readonly InferenceThread _fallbackThread;
    private readonly SpectralFrame _linear;

    /// <summary>Control thread.</summary>
    /// <param name="budgetSamples">The scheduler's.</param>
    public DirectPath(LinearDesign design, bool diffuseEq, AmbisonicOrder order, int budgetSamples, bool realTime)
    {
        Designer = design.CreateShortFilterDesigner(diffuseEq: false, interval: 1);
        _fallbackDesigner = design.CreateShortFilterDesigner(diffuseEq, FallbackInterval);
        (Steered, _linear) = (Designer.Layout.CreateFilters(), Designer.Layout.CreateFilters());
        _fallbackDesigner.Design(_linear);
        _convolver = new(Designer.Layout, _linear, order.Channels());
        _fallbackThread =
            new(new FallbackNetwork(), design.Layout, Designer.Layout.Microphones, budgetSamples, realTime);
        Rehearse(design.Layout);
    }

    public int LatencySamples => Designer.Layout.LatencySamples;

    /// <summary>The last block's harmonics. Those beyond the order are silent.</summary>
    public AudioBuffer Output { get; } = new(Harmonics.Count, InferenceBudget.LongestPeriod);

    /// <summary>For the network's thread to use.</summary>
    public ShortFilterDesigner Designer { get; }

    /// <summary>Receives the network's filters.</summary>
    public SpectralFrame Steered { get; }

    public void Submit(long frameIndex, AnalysedFrame frame) =>
        _fallbackThread.Submit(frameIndex, frame, _fallbackDesigner);

    /// <summary>When a frame is due.</summary>
    /// <param name="isSteered">Whether <see cref="Steered"/> has been renewed, and is wanted.</param>
    public void Collect(long frameIndex, bool isSteered, TimeSpan patience)
    {
        _fallbackThread.Collect(frameIndex, null, _linear, patience);
        _convolver.Steer(isSteered ? Steered : _linear, isSteered ? 1 : GlideShare);
    }

    public void Process(AudioBuffer microphones, int offset, int count) =>
        _convolver.Process(microphones, Output, offset, count);

    /// <summary>Control thread, once nothing is submitted any more.</summary>
    public void Dispose() => _fallbackThread.Dispose();

    /// <summary>
    /// It may join a running stream, whose callback must not wait for the compiler. Silence leaves no trace.
    /// </summary>
    private void Rehearse(StftLayout layout)
    {
        Submit(-FallbackInterval, new AnalysedFrame(Designer.Layout.Microphones, layout.Bins));
        _linear.CopyTo(Steered);
        Collect(-FallbackInterval, isSteered: true, TimeSpan.FromSeconds(2));
        int samples = 16 * Designer.Layout.BlockSamples;
        Process(new AudioBuffer(Designer.Layout.Microphones, samples), 0, samples);
    }
}
