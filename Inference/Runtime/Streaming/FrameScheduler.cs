using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Capsules;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Filters;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Streaming;

namespace RealtimeEncoder.Inference.Streaming;

/// <summary>What a stream puts out.</summary>
/// <param name="Substitute">An encoder without state that takes the linear encoder's place.</param>
internal sealed record OutputChoice(bool WantNeural, ISpectralEncoder? Substitute = null);

/// <summary>
/// The audio thread's part of a <see cref="StreamingEncoder"/>. It gives each frame to the inference thread as soon as
/// it is complete. A budget later it takes whatever filters have come of it, and convolves with those. A frame that is
/// late leaves the filters as they are, and only a network that has failed gives way to the linear encoder.
/// </summary>
internal sealed class FrameScheduler : IFrameProcessor
{
    /// <summary>A network that is half a second behind has failed.</summary>
    private const int MostLateFrames = 30;

    /// <summary>After a change to the linear encoder, the network runs on for ten seconds, to compare with.</summary>
    private const int StandbyFrames = 625;

    private readonly StftLayout _layout;
    private readonly StreamOptions _options;
    private readonly FrameAnalyser _analyser;
    private readonly LinearEncoder _linear;
    private readonly AnalysedFrame _frame;
    private readonly SpectralFrame[] _linearFrames;
    private readonly FallbackMixer _mixer;
    private readonly DelayLine _delay;
    private readonly AudioBuffer _delayed, _steered;
    private volatile OutputChoice _choice;
    private volatile Steering? _steering;
    private long _submittedFrames, _standbyUntilFrame, _filledAtFrame;
    private InferenceThread? _submittedTo;
    private FilterPath? _running;
    private bool _isFallingBack;

    public FrameScheduler(LinearDesign design, StreamOptions options, OutputChoice choice)
    {
        (_layout, _options, _choice, int microphones) = (design.Layout, options, choice, design.Rig.Microphones.Length);
        (_analyser, _linear) = (design.CreateAnalyser(), new(design, options.DiffuseEq));
        _frame = new(microphones, _layout.Bins);
        _linearFrames = [.. Enumerable.Range(0, StftLoop.FramesInFlight(_layout, options.BudgetSamples))
            .Select(_ => new SpectralFrame(options.IsDirect ? 0 : design.Channels, _layout.Bins))];
        _mixer = new(_layout, options.IsDirect ? 0 : options.Order.Channels(), choice.WantNeural);
        _delay = new(microphones, options.BudgetSamples, _layout.HopSamples);
        (_delayed, _steered) = (new(microphones, _layout.HopSamples), new(design.Channels, _layout.HopSamples));
    }

    /// <summary>Any thread.</summary>
    public OutputChoice Choice { get => _choice; set => _choice = value; }

    /// <summary>Any thread. Null until there are filters to steer. Once set, it stays.</summary>
    public Steering? Inference { get => _steering; set => _steering = value; }

    /// <summary>Where the direct filters write each block beside the output. Null unless they run so.</summary>
    public AudioBuffer? DirectOutput { get; set; }

    /// <summary>How long a due frame is awaited. After one wait in vain, a finite time becomes zero.</summary>
    public TimeSpan Timeout { get; set; }

    /// <summary>STFT frames that have been collected.</summary>
    public long Frames { get; private set; }

    /// <summary>Those among them for which the network was wanted, and was late or had failed.</summary>
    public long LateFrames { get; private set; }

    /// <summary>Those among the late ones in which the linear encoder stood in.</summary>
    public long FallbackFrames { get; private set; }

    /// <inheritdoc cref="FallbackMixer.MatchGain"/>
    public float MatchGain => _mixer.MatchGain;

    public CapsuleJudge Capsules => _analyser.Judge;

    public void Submit(SpectralFrame microphones)
    {
        OutputChoice choice = _choice;
        _analyser.Process(microphones, _frame);
        (choice.Substitute ?? _linear).Process(
            choice.Substitute is null ? _frame.Denoised : _frame.Microphones,
            _linearFrames[_submittedFrames % _linearFrames.Length]);
        _standbyUntilFrame = choice.WantNeural ? _submittedFrames + StandbyFrames : _standbyUntilFrame;
        if (_steering?.Thread is { } thread)
        {
            if (_submittedTo is null)
            {
                (_submittedTo, thread.Newest) = (thread, (_submittedFrames - 1, _mixer.NeuralShare > 0));
            }

            NetworkUse standby = _submittedFrames < _standbyUntilFrame ? NetworkUse.Standby : NetworkUse.None;
            thread.Submit(_submittedFrames, _frame, choice.WantNeural ? NetworkUse.Heard : standby);
        }

        _submittedFrames++;
    }

    public SpectralFrame Collect()
    {
        (bool wantNeural, bool wasNeural) = (_choice.WantNeural, _mixer.NeuralShare > 0);
        (long lateness, bool isSteered, bool hasFailed) = (0, false, false);
        if (_submittedTo is { } thread && _steering is (_, var steerer))
        {
            thread.Collect(Frames, Timeout);
            lateness = Frames - thread.Newest.FrameIndex;
            Timeout = lateness > 0 && Timeout != System.Threading.Timeout.InfiniteTimeSpan ? TimeSpan.Zero : Timeout;
            bool isLost = lateness > MostLateFrames;
            steerer.Long?.Steer(Frames);
            steerer.Direct?.Steer(Frames, revert: isLost);
            RunOrRest(wasNeural || Frames < _standbyUntilFrame ? steerer.Long : null);
            isSteered = thread.Newest.IsSteered && !isLost && Frames >= _filledAtFrame;
            hasFailed = steerer.Failure is not null || isLost || wasNeural;
        }

        SpectralFrame linear = _linearFrames[Frames % _linearFrames.Length];
        _mixer.MixFrame(linear, isSteered, wantNeural);

        // A network that has only just been asked for has not failed, though it is not steering yet.
        _isFallingBack = wantNeural && _mixer.NeuralShare < 1 && (_isFallingBack || (!isSteered && hasFailed));
        LateFrames += wantNeural && (lateness > 0 || _isFallingBack) ? 1 : 0;
        FallbackFrames += _isFallingBack ? 1 : 0;
        Frames++;
        return linear;
    }

    public void Pass(AudioBuffer input, AudioBuffer output, int offset, int count)
    {
        if (_steering?.Steerer.Direct is { } direct)
        {
            direct.Process(input, offset, DirectOutput ?? output, offset, count);
        }

        _delay.Process(input, offset, count, _delayed);
        if (_running is { } path)
        {
            path.Process(_delayed, 0, _steered, 0, count);
            _mixer.MixSamples(_steered, output, offset, count);
        }
    }

    /// <summary>Before the first sample, and while the inference thread is idle.</summary>
    public void Reset()
    {
        _analyser.Reset();
        _mixer.Reset(_choice.WantNeural);
        _delay.Reset();
        _steering?.Steerer.Reset(_choice.WantNeural);
        _steering?.Steerer.Long?.Reset();
        _steering?.Steerer.Direct?.Reset();
        (_submittedFrames, _standbyUntilFrame, _filledAtFrame) = (0, 0, 0);
        (Frames, LateFrames, FallbackFrames) = (0, 0, 0);
        (_submittedTo, _running, _isFallingBack) = (null, _choice.WantNeural ? _steering?.Steerer.Long : null, false);

        // Silence goes ahead, so that the long filters' blocks begin where frames are due.
        _delayed.Clear();
        _running?.Process(_delayed, 0, _steered, 0, _layout.HopSamples - (_options.BudgetSamples % _layout.HopSamples));
    }

    /// <summary>The long filters rest while the network does, and are heard again once sound has filled them.</summary>
    private void RunOrRest(FilterPath? needed)
    {
        if (_running is null && needed is not null)
        {
            needed.Reset();
            _filledAtFrame = Frames + needed.Layout.ShortPartitions + 1;
        }

        _running = needed;
    }

    /// <summary>A thread and what it runs.</summary>
    internal sealed record Steering(InferenceThread Thread, FilterSteerer Steerer);
}
