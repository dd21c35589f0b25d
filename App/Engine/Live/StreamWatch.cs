using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Streaming;

namespace RealtimeEncoder.Engine.Live;

/// <summary>Turns the counters of one stream into its status, and their changes into notices.</summary>
/// <param name="earlier">The last status of the stream before, whose counts go on.</param>
internal sealed class StreamWatch(LiveStream stream, SessionStatus? earlier, Action<Notice> tell)
{
    /// <summary>Trouble that goes on is mentioned no more often than this.</summary>
    private const double RepeatSeconds = 30;

    private const double FallbackHoldSeconds = 0.5;

    /// <summary>An overload is over only after this long, so that its banner does not come and go.</summary>
    private const double OverloadHoldSeconds = 5;

    private readonly long[] _clipsWhenCleared = new long[stream.History.Microphones.Channels];
    private readonly long[] _clipsSeen = new long[stream.History.Microphones.Channels];
    private readonly bool[] _wasDead = new bool[stream.History.Microphones.Channels];
    private readonly Dictionary<string, double> _toldAtSeconds = [];
    private readonly int _collectionsAtStart = GC.CollectionCount(0);
    private bool _toldOfMonitor;
    private (int Asked, int Running) _steps;
    private long _xruns;
    private double _rateToldAtSeconds = double.NegativeInfinity;
    private ComputeChoice? _provider;
    private long _lateFrames;
    private double _lateAtSeconds = double.NegativeInfinity;
    private double _overloadedAtSeconds = double.NegativeInfinity;

    private double Seconds => (double)stream.Pipeline.Position / stream.History.SampleRate;

    private InputWatch Inputs => stream.Pipeline.Inputs;

    private bool UsesNetwork => stream.Settings.Encoder.Kind is EncoderKind.Neural or EncoderKind.Direct;

    private bool WasJustOverloaded => Seconds - _overloadedAtSeconds < OverloadHoldSeconds;

    public void ClearClips()
    {
        for (int input = 0; input < _clipsWhenCleared.Length; input++)
        {
            _clipsWhenCleared[input] = Inputs.ClippedSamples(input);
        }
    }

    /// <summary>All of the status but the recorder's part.</summary>
    public SessionStatus Read()
    {
        InferenceThread? inference = stream.Path.Inference;
        return new SessionStatus
        {
            Device = stream.Device.Format,
            Encoder = stream.Settings.Encoder.Kind,
            Steps = inference?.Governor.Steps ?? 0,
            StepCounts = inference?.Network.StepCounts ?? [],
            Compute = inference?.Network.Compute.Name,
            ComputeReason = inference?.Network.Compute.Reason,
            LatencySamples = stream.Path.LatencySamples,
            PhonesLatencySamples = stream.PhonesLatencySamples,
            AudioLoad = stream.Pipeline.Load,
            InferenceLoad = inference?.Load ?? 0,
            Frames = (earlier?.Frames ?? 0) + stream.History.Microphones.End,
            Blocks = (earlier?.Blocks ?? 0) + stream.Path.Scheduler.Frames,
            LateBlocks = (earlier?.LateBlocks ?? 0) + stream.Path.Scheduler.LateFrames,
            Xruns = (earlier?.Xruns ?? 0) + stream.Pipeline.Xruns,
            GarbageCollections = (earlier?.GarbageCollections ?? 0) + GC.CollectionCount(0) - _collectionsAtStart,
            IsFallingBack =
                stream.Path.Scheduler.LateFrames > _lateFrames || Seconds - _lateAtSeconds < FallbackHoldSeconds,
            IsOverloaded = WasJustOverloaded || (UsesNetwork && _steps.Running < _steps.Asked),
            Inputs = ReadInputs(),
            Playback = stream.Player.Status,
        };
    }

    /// <summary>Tells the user of whatever has gone wrong since the last look.</summary>
    public void Look()
    {
        if (stream.Settings.Device.Inputs.Count > 0)
        {
            LookAtInputs();
        }

        if (stream.Path.Inference is { } inference)
        {
            LookAtInference(inference);
        }

        if (stream.Pipeline.MonitorFailure is { } failure && !_toldOfMonitor)
        {
            _toldOfMonitor = true;
            tell(new Notice(
                NoticeLevel.Error, $"The headphones failed ({failure.TrimEnd('.')}); recording is not affected."));
        }

        if (stream.Device.DisagreeingRate is { } rate && Seconds - _rateToldAtSeconds > RepeatSeconds)
        {
            _rateToldAtSeconds = Seconds;
            string fact = $"The device says {stream.History.SampleRate} Hz, but by the computer's clock it delivers "
                + $"about {Math.Round(rate / 100.0) * 100} samples a second";
            stream.Note(IncidentKind.WrongRate, fact + ".");
            tell(new Notice(NoticeLevel.Error, fact + ", so a take has the wrong speed; check its clock source."));
        }

        if (stream.Pipeline.Xruns > _xruns)
        {
            _xruns = stream.Pipeline.Xruns;
            Warn("The device lost audio (an xrun); if that goes on, choose a longer buffer or close other programs.");
        }
    }

    /// <summary>Has what still holds noted again, for a take that has just begun.</summary>
    public void BeginTake() => _rateToldAtSeconds = double.NegativeInfinity;

    public void WarnOnce(string text) => Warn(text, double.PositiveInfinity);

    private InputStatus[] ReadInputs()
    {
        var inputs = new InputStatus[stream.Settings.Device.Inputs.Count];
        for (int input = 0; input < inputs.Length; input++)
        {
            inputs[input] = new(Inputs.ClippedSamples(input) > _clipsWhenCleared[input], Inputs.IsDead(input));
        }

        return inputs;
    }

    private void LookAtInputs()
    {
        bool allDead = true;
        for (int input = 0; input < _wasDead.Length; input++)
        {
            allDead &= Inputs.IsDead(input);
        }

        for (int input = 0; input < _wasDead.Length; input++)
        {
            if (Inputs.ClippedSamples(input) > _clipsSeen[input])
            {
                _clipsSeen[input] = Inputs.ClippedSamples(input);
                Warn(
                    $"{Microphone(input)} is clipping; turn all the preamplifiers down by the same amount.",
                    cause: NoticeCause.Clipping);
            }

            if (Inputs.IsDead(input) && !_wasDead[input])
            {
                string fault = allDead
                    ? "All inputs are silent; check the connections, the phantom power and the choice of inputs."
                    : $"{Microphone(input)} is dead, so directions are wrong; check its cable and phantom power.";
                Warn(fault, cause: NoticeCause.DeadInput);
            }

            _wasDead[input] = Inputs.IsDead(input);
        }

        if (stream.Path.HasMetInvalidSamples)
        {
            WarnOnce("An input delivered samples that are NaN or infinite, which were encoded as silence.");
        }
    }

    private void LookAtInference(InferenceThread inference)
    {
        if (stream.Path.Scheduler.LateFrames > _lateFrames)
        {
            (_lateFrames, _lateAtSeconds) = (stream.Path.Scheduler.LateFrames, Seconds);
            if (inference.Failure is { } failure)
            {
                WarnOnce($"The network failed ({failure.TrimEnd('.')}); the linear encoder stands in while it does.");
            }
        }

        ComputeReport compute = inference.Network.Compute;
        if (_provider is { } before && before != compute.Provider)
        {
            stream.Note(IncidentKind.SettingChanged, $"compute {compute}");
            tell(Notice.Warning($"The network now runs on the CPU, because {compute.Reason}."));
        }

        _provider = compute.Provider;
        LookAtSteps(inference.Governor.AskedSteps, inference.Governor.Steps);
        if (UsesNetwork && inference.Governor.IsOverloaded)
        {
            if (!WasJustOverloaded)
            {
                tell(Notice.Warning(
                    "The network cannot keep up even with its fewest steps, so the linear encoder often stands in; "
                    + "close other programs, or run 'rtenc encode' on the take afterwards.",
                    NoticeCause.Overload));
            }

            _overloadedAtSeconds = Seconds;
        }

        if (inference.LacksPriority && _lateFrames > 0)
        {
            WarnOnce("Frames are late, and the system refuses the network audio priority; see 'rtenc doctor'.");
        }
    }

    private void LookAtSteps(int asked, int running)
    {
        int before = asked == _steps.Asked ? _steps.Running : asked;
        _steps = (asked, running);
        if (running < before)
        {
            stream.Note(IncidentKind.SettingChanged, $"steps {running}, lowered under overload");
            tell(Notice.Warning(
                $"The network cannot keep up with {before} steps, so it now runs {running}.", NoticeCause.Overload));
        }
        else if (running > before)
        {
            stream.Note(IncidentKind.SettingChanged, $"steps {running}, raised after overload");
            tell(new Notice(NoticeLevel.Info, $"The network has room again, so it is back at {running} steps."));
        }
    }

    private string Microphone(int index) => TrackNames.Microphone(index, stream.Settings.Device.Inputs[index]);

    private void Warn(string text, double repeatSeconds = RepeatSeconds, NoticeCause? cause = null)
    {
        if (!_toldAtSeconds.TryGetValue(text, out double toldAt) || Seconds - toldAt > repeatSeconds)
        {
            _toldAtSeconds[text] = Seconds;
            tell(Notice.Warning(text, cause));
        }
    }
}
