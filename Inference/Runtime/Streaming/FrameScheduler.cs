using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Streaming;

namespace RealtimeEncoder.Inference.Streaming;

/// <summary>What a stream puts out.</summary>
/// <param name="Inference">Runs whether or not it is wanted, so that a change to it is instant.</param>
/// <param name="Substitute">An encoder without state that takes the fallback's place in the output.</param>
internal sealed record OutputChoice(
    InferenceThread? Inference = null, bool WantNeural = false, ISpectralEncoder? Substitute = null);

/// <summary>
/// Gives each frame to the fallback and to the inference thread as soon as it is complete. When it is due, the output
/// is whatever is there: the neural result, or the linear estimate. Audio thread, where nothing else is said.
/// </summary>
internal sealed class FrameScheduler : IFrameProcessor
{
    private readonly StftLayout _layout;
    private readonly FrameAnalyser _analyser;
    private readonly AnalysedFrame[] _inFlight;
    private readonly SpectralFrame _estimate;
    private readonly SpectralFrame _neural;
    private readonly FallbackMixer _mixer;
    private volatile OutputChoice _choice;
    private volatile DirectPath? _direct;
    private long _analysedFrames;
    private long _firstSubmittedFrame = long.MaxValue;
    private bool _isFallingBack;

    /// <param name="budgetSamples">See <see cref="InferenceBudget"/>; with the delay of a network that has one.</param>
    public FrameScheduler(
        StftLayout layout, int microphones, int budgetSamples, FrameAnalyser analyser, OutputChoice choice)
    {
        (_layout, _analyser, _choice, BudgetSamples) = (layout, analyser, choice, budgetSamples);
        _inFlight = [.. Enumerable.Range(0, StftLoop.FramesInFlight(layout, budgetSamples))
            .Select(_ => new AnalysedFrame(microphones, layout.Bins))];
        _estimate = new SpectralFrame(Harmonics.Count, layout.Bins);
        _neural = new SpectralFrame(Harmonics.Count, layout.Bins);
        _mixer = new FallbackMixer(choice.WantNeural);
    }

    public int BudgetSamples { get; }

    /// <summary>
    /// Any thread. A choice that has an inference thread may only be followed by others with the same.
    /// </summary>
    public OutputChoice Choice
    {
        get => _choice;
        set => _choice = value;
    }

    /// <summary>Any thread. Runs beside the frames, and is steered by the same results. Once set, it stays.</summary>
    public DirectPath? Direct
    {
        get => _direct;
        set => _direct = value;
    }

    /// <summary>Is told the first sample and the length of each frame in which the fallback stood in.</summary>
    public Action<long, int>? FellBack { get; init; }

    /// <summary>How long a due frame is awaited: zero live, for ever offline. After one wait in vain, zero.</summary>
    public TimeSpan Patience { get; set; }

    /// <summary>STFT frames that have been collected.</summary>
    public long Frames { get; private set; }

    /// <summary>Those among them that should have been neural and had no result.</summary>
    public long LateFrames { get; private set; }

    /// <inheritdoc cref="FallbackMixer.MatchGain"/>
    public float MatchGain => _mixer.MatchGain;

    /// <summary>For a rehearsal: runs something that plays a frame or more, as if the network had stalled.</summary>
    public void WithoutNetwork(Action play)
    {
        OutputChoice choice = _choice;
        _choice = choice with { Inference = null };
        play();
        _choice = choice;
    }

    public void Submit(SpectralFrame microphones)
    {
        AnalysedFrame frame = _inFlight[_analysedFrames % _inFlight.Length];
        _analyser.Process(microphones, frame);
        _direct?.Submit(_analysedFrames, frame);
        if (_choice.Inference is { } inference)
        {
            inference.Submit(_analysedFrames, frame, _direct?.Designer);
            _firstSubmittedFrame = Math.Min(_firstSubmittedFrame, _analysedFrames);
        }

        _analysedFrames++;
    }

    public void Pass(AudioBuffer input, int offset, int count) => _direct?.Process(input, offset, count);

    public SpectralFrame Collect()
    {
        OutputChoice choice = _choice;
        bool submitted = Frames >= _firstSubmittedFrame;
        (bool collected, bool isSteered) = submitted && choice.Inference is { } inference
            ? inference.Collect(Frames + inference.Network.DelayFrames, _neural, _direct?.Steered, Patience)
            : default;
        _direct?.Collect(Frames, isSteered && choice.WantNeural, Patience);
        if (!collected && Patience != Timeout.InfiniteTimeSpan)
        {
            Patience = TimeSpan.Zero;
        }

        AnalysedFrame frame = _inFlight[Frames % _inFlight.Length];
        frame.Linear.CopyTo(_estimate);
        choice.Substitute?.Process(frame.Microphones, _estimate);
        _mixer.Mix(_estimate, collected ? _neural : null, choice.WantNeural);

        bool late = choice.WantNeural && submitted && !collected;
        LateFrames += late ? 1 : 0;
        _isFallingBack = late || (_isFallingBack && choice.WantNeural && _mixer.NeuralShare < 1);
        if (_isFallingBack)
        {
            FellBack?.Invoke((Frames - 1) * _layout.HopSamples, _layout.WindowSamples);
        }

        Frames++;
        return _estimate;
    }
}
