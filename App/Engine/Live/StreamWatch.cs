using RealtimeEncoder.Dsp.Capsules;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Inference;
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

    private readonly CapsuleReporter _capsules = new(stream, tell);
    private readonly TimecodeWatch _timecode = new(stream, tell);
    private readonly Dictionary<Notice, double> _toldAtSeconds = [];
    private readonly int _collectionsAtStart = GC.CollectionCount(0);
    private LoadShedding _shed, _notedShed;
    private long _xruns;
    private double _rateToldAtSeconds = double.NegativeInfinity;
    private ComputeChoice? _provider;
    private long _fallbackFrames;
    private double _fellBackAtSeconds = double.NegativeInfinity;
    private double _overloadedAtSeconds = double.NegativeInfinity;

    private double Seconds => (double)stream.Pipeline.Position / stream.History.SampleRate;

    private ClipLights RigClips => field ??= new(
        stream.Pipeline.Inputs,
        stream.Settings.Device.Inputs.Count,
        index => Tell(
            new InputClipping(TrackNames.Microphone(index, stream.Settings.Device.Inputs[index]), IsOfRig: true)));

    private ClipLights ExtraClips => field ??= new(
        stream.Pipeline.ExtraTracks,
        stream.Settings.Auxiliary.Tracks.Count,
        index => Tell(new InputClipping(stream.Settings.Auxiliary.Tracks[index].ToString(), IsOfRig: false)));

    private bool UsesNetwork => stream.Settings.Encoder.NeedsNetwork;

    private bool WasJustOverloaded => Seconds - _overloadedAtSeconds < OverloadHoldSeconds;

    public void ClearClips()
    {
        RigClips.Clear();
        ExtraClips.Clear();

        // A light that comes on again is worth a new notice, however soon.
        _toldAtSeconds.Keys.OfType<InputClipping>().ToList().ForEach(notice => _toldAtSeconds.Remove(notice));
    }

    /// <summary>All of the status but the recorder's part.</summary>
    public SessionStatus Read()
    {
        StreamingEncoder encoder = stream.Path.Encoder;
        return new SessionStatus
        {
            Device = stream.Device.Format,
            Encoder = stream.Settings.Encoder.Kind,
            Steps = encoder.Network is { } network ? encoder.Governor.Settings.StepsOf(network.StepCounts) : 0,
            StepCounts = encoder.Network?.StepCounts ?? [],
            Shed = UsesNetwork ? LoadShed.PartsOf(_shed) : [],
            Compute = stream.Path.Compute?.Name,
            ComputeReason = stream.Path.Compute?.Reason,
            LatencySamples = stream.Path.LatencySamples,
            PhonesLatencySamples = stream.PhonesLatencySamples,
            AudioLoad = stream.Pipeline.Load,
            InferenceLoad = encoder.Thread?.Load ?? 0,
            Frames = (earlier?.Frames ?? 0) + stream.History.Microphones.End,
            Blocks = (earlier?.Blocks ?? 0) + encoder.Frames,
            LateBlocks = (earlier?.LateBlocks ?? 0) + encoder.LateFrames,
            Xruns = (earlier?.Xruns ?? 0) + stream.Pipeline.Xruns,
            GarbageCollections = (earlier?.GarbageCollections ?? 0) + GC.CollectionCount(0) - _collectionsAtStart,
            IsFallingBack =
                encoder.FallbackFrames > _fallbackFrames || Seconds - _fellBackAtSeconds < FallbackHoldSeconds,
            IsOverloaded = WasJustOverloaded || (UsesNetwork && _shed > LoadShedding.None),
            Inputs = ReadInputs(),
            ExtraTracks = ReadExtraTracks(),
            ExpectsTimecode = stream.Timecode is not null,
            Timecode = stream.Timecode?.At(stream.History.Microphones.End),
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

        if (stream.Path.Compute is { } compute)
        {
            LookAtInference(stream.Path.Encoder, compute);
        }

        if (stream.Device.DisagreeingRate is { } rate && Seconds - _rateToldAtSeconds > RepeatSeconds)
        {
            _rateToldAtSeconds = Seconds;
            var wrong = new WrongRate(stream.History.SampleRate, rate);
            stream.Note(IncidentKind.WrongRate, wrong.Fact + ".");
            tell(wrong);
        }

        if (stream.Pipeline.Xruns > _xruns)
        {
            _xruns = stream.Pipeline.Xruns;
            Tell(new Xrun());
        }
    }

    /// <summary>Has what still holds noted again, for a take that has just begun.</summary>
    public void BeginTake() => (_rateToldAtSeconds, _notedShed) = (double.NegativeInfinity, LoadShedding.None);

    private InputStatus[] ReadInputs()
    {
        var inputs = new InputStatus[stream.Settings.Device.Inputs.Count];
        for (int input = 0; input < inputs.Length; input++)
        {
            CapsuleVerdict verdict = stream.Path.Capsules[input];
            inputs[input] = new(RigClips.IsLit(input), CapsuleLog.KindOf(verdict.Fault), verdict.GainDb);
        }

        return inputs;
    }

    private InputStatus[] ReadExtraTracks() => stream.Settings.Auxiliary.Tracks is { Count: > 0 } tracks
        ? [.. tracks.Select((_, track) => new InputStatus(ExtraClips.IsLit(track)))]
        : [];

    private void LookAtInputs()
    {
        RigClips.Look();
        ExtraClips.Look();
        _capsules.Look(Seconds);
        _timecode.Look();
        if (stream.Path.HasMetInvalidSamples)
        {
            TellOnce(new InvalidSamples());
        }
    }

    private void LookAtInference(StreamingEncoder encoder, ComputeReport compute)
    {
        if (encoder.FallbackFrames > _fallbackFrames)
        {
            (_fallbackFrames, _fellBackAtSeconds) = (encoder.FallbackFrames, Seconds);
            TellOnce(new NetworkFailed(encoder.NetworkFailure ?? "it has stalled"));
        }

        if (stream.Path.LeavesThirdOrderUnsteered)
        {
            TellOnce(new ThirdOrderUnsteered());
        }

        if (_provider is { } before && before != compute.Provider)
        {
            stream.Note(IncidentKind.SettingChanged, $"compute {compute}");
            tell(new NetworkMovedToCpu(compute.Reason));
        }

        _provider = compute.Provider;
        LookAtLoad(encoder.Governor.Settings.Shed);
        if (UsesNetwork && encoder.Governor.IsOverloaded)
        {
            if (!WasJustOverloaded)
            {
                tell(new NetworkOverloaded());
            }

            _overloadedAtSeconds = Seconds;
        }

        if (encoder is { Thread.LacksPriority: true, LateFrames: > 0 })
        {
            TellOnce(new PriorityRefused());
        }
    }

    private void LookAtLoad(LoadShedding shed)
    {
        LoadShedding inTake = UsesNetwork ? shed : LoadShedding.None;
        if (inTake != _notedShed)
        {
            stream.Note(IncidentKind.SettingChanged, LoadShed.Fact(inTake));
        }

        if (shed != _shed)
        {
            tell(shed > _shed ? new LoadShed(LoadShed.PartsOf(shed)) : new LoadRestored(LoadShed.PartsOf(shed)));
        }

        (_shed, _notedShed) = (shed, inTake);
    }

    private void TellOnce(Notice notice) => Tell(notice, double.PositiveInfinity);

    private void Tell(Notice notice, double repeatSeconds = RepeatSeconds)
    {
        if (!_toldAtSeconds.TryGetValue(notice, out double toldAt) || Seconds - toldAt > repeatSeconds)
        {
            _toldAtSeconds[notice] = Seconds;
            tell(notice);
        }
    }
}
