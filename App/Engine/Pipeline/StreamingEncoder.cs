using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>
/// Microphones in, AmbiX out, in blocks of any size and exactly <see cref="LatencySamples"/> later. Each frame goes to
/// the inference thread as soon as it is complete, and is synthesised one budget later from whatever is there then.
/// </summary>
internal sealed class StreamingEncoder
{
    private readonly StftLayout _layout;
    private readonly StftAnalyser _analyser;
    private readonly StftSynthesiser _synthesiser;
    private readonly SpectralFrame[] _inFlight;
    private readonly SpectralFrame _estimate;
    private readonly SpectralFrame _neural;
    private readonly FallbackMixer _mixer;
    private readonly Journal _journal;
    private volatile Choice _choice;
    private long _analysedFrames;
    private long _firstSubmittedFrame = long.MaxValue;
    private int _samplesUntilDue;
    private bool _isFallingBack;

    /// <param name="budgetSamples">See <see cref="InferenceBudget"/>; with the delay of a network that has one.</param>
    public StreamingEncoder(
        StftLayout layout, int microphones, AmbisonicOrder order, int budgetSamples, Choice choice, Journal journal)
    {
        (_layout, _choice, _journal) = (layout, choice, journal);
        _analyser = new StftAnalyser(layout, microphones);
        _synthesiser = new StftSynthesiser(layout, order.Channels());
        _inFlight = [.. Enumerable.Range(0, FramesInFlight(layout, budgetSamples))
            .Select(_ => new SpectralFrame(microphones, layout.Bins))];
        _estimate = new SpectralFrame(Harmonics.Count, layout.Bins);
        _neural = new SpectralFrame(Harmonics.Count, layout.Bins);
        _mixer = new FallbackMixer(choice.WantNeural);
        _samplesUntilDue = layout.HopSamples + budgetSamples;
        LatencySamples = layout.WindowSamples + budgetSamples;
    }

    public int LatencySamples { get; }

    /// <summary>
    /// Any thread. A choice that has an inference thread may only be followed by others with the same.
    /// </summary>
    public Choice Chosen
    {
        get => _choice;
        set => _choice = value;
    }

    /// <summary>How long a due frame is awaited: zero live, for ever offline. After one wait in vain, zero.</summary>
    public TimeSpan Patience { get; set; }

    /// <summary>STFT frames that have been synthesised.</summary>
    public long Frames { get; private set; }

    /// <summary>Those among them that should have been neural and had no result.</summary>
    public long LateFrames { get; private set; }

    /// <inheritdoc cref="FallbackMixer.MatchGain"/>
    public float MatchGain => _mixer.MatchGain;

    public static int FramesInFlight(StftLayout layout, int budgetSamples) => (budgetSamples / layout.HopSamples) + 2;

    /// <summary>Audio thread. Writes the channels of the order, and leaves the field's others as they are.</summary>
    public void Process(AudioBuffer microphones, AudioBuffer field, int frames)
    {
        for (int done = 0; done < frames;)
        {
            if (_samplesUntilDue == 0)
            {
                Synthesise();
                _samplesUntilDue = _layout.HopSamples;
            }

            int count = _analyser.Write(microphones, done, Math.Min(frames - done, _samplesUntilDue));
            if (_analyser.FrameReady)
            {
                Analyse();
            }

            if (_synthesiser.Read(field, done, count) == 0)
            {
                for (int channel = 0; channel < field.Channels; channel++)
                {
                    field[channel].Slice(done, count).Clear();
                }
            }

            _samplesUntilDue -= count;
            done += count;
        }
    }

    private void Analyse()
    {
        SpectralFrame spectra = _inFlight[_analysedFrames % _inFlight.Length];
        _analyser.Read(spectra);
        if (_choice.Inference is { } inference)
        {
            inference.Submit(_analysedFrames, spectra);
            _firstSubmittedFrame = Math.Min(_firstSubmittedFrame, _analysedFrames);
        }

        _analysedFrames++;
    }

    private void Synthesise()
    {
        Choice choice = _choice;
        bool submitted = Frames >= _firstSubmittedFrame;
        bool collected = submitted && choice.Inference is { } inference &&
            inference.TryCollect(Frames + inference.Network.DelayFrames, _neural, Patience);
        if (!collected && Patience != Timeout.InfiniteTimeSpan)
        {
            Patience = TimeSpan.Zero;
        }

        choice.Fixed.Process(_inFlight[Frames % _inFlight.Length], _estimate);
        _mixer.Mix(_estimate, collected ? _neural : null, choice.WantNeural);
        _synthesiser.Write(_estimate);

        bool late = choice.WantNeural && submitted && !collected;
        LateFrames += late ? 1 : 0;
        _isFallingBack = late || (_isFallingBack && choice.WantNeural && _mixer.NeuralShare < 1);
        if (_isFallingBack)
        {
            _journal.Post(IncidentKind.Fallback, (Frames - 1) * _layout.HopSamples, _layout.WindowSamples);
        }

        Frames++;
    }

    /// <summary>What encodes the frames.</summary>
    /// <param name="Fixed">The output if the neural estimate is not wanted, and its fallback if it is.</param>
    /// <param name="Inference">Runs whether or not it is wanted, so that a change to it is instant.</param>
    internal sealed record Choice(ISpectralEncoder Fixed, InferenceThread? Inference = null, bool WantNeural = false);
}
