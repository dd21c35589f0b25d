using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Threading;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Inference.Streaming;
using RealtimeEncoder.Plugins;

namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>
/// The way from raw microphones to the Ambisonic bus, which is the same live and offline: guard, input corrections,
/// encoder, plug-ins.
/// </summary>
internal sealed class EncodingPath : IDisposable
{
    private readonly EncoderBank _bank;
    private readonly InputConditioner _conditioner;
    private readonly StreamingEncoder _encoder;
    private readonly PluginInsert? _plugins;
    private readonly Journal _journal;
    private readonly int _budgetSamples;
    private readonly bool _realTime;
    private long _position;

    /// <param name="bank">Stays the caller's, as do the plug-ins.</param>
    /// <param name="liveBudgetSamples">Null offline, where every frame is awaited.</param>
    public EncodingPath(
        RigDocument rig,
        EncoderBank bank,
        EncoderSettings settings,
        int? liveBudgetSamples,
        PluginInsert? plugins,
        Journal journal)
    {
        (_bank, _plugins, _journal, _realTime) = (bank, plugins, journal, liveBudgetSamples is not null);
        int delayFrames = settings.NeedsNetwork ? bank.LoadNetwork().DelayFrames : 0;
        bool isDirect = settings.Kind == EncoderKind.Direct;
        if (isDirect && delayFrames > 0)
        {
            throw new InvalidInputException(DirectPath.LookAheadRefusal);
        }

        _budgetSamples = liveBudgetSamples ?? (isDirect
            ? InferenceBudget.OfflineDirect(bank.Layout)
            : InferenceBudget.Offline(bank.Layout) + (delayFrames * bank.Layout.HopSamples));
        _conditioner = new InputConditioner(rig.Inputs, rig.HighPassHz, bank.Layout.SampleRate);
        int microphones = rig.Rig.Microphones.Length;
        Scheduler = new(bank.Layout, microphones, _budgetSamples, bank.CreateAnalyser(), Choose(settings))
        {
            Patience = _realTime ? TimeSpan.Zero : Timeout.InfiniteTimeSpan,
            FellBack = (position, frames) => journal.Post(IncidentKind.Fallback, position, frames),
        };
        _encoder = new StreamingEncoder(bank.Layout, microphones, settings.Order, Scheduler) { IsDirect = isDirect };
        if (isDirect)
        {
            StartDirectPath();
        }
    }

    public FrameScheduler Scheduler { get; }

    /// <summary>Null until the neural encoder is first chosen.</summary>
    public InferenceThread? Inference { get; private set; }

    /// <summary>Outside a take, adding or removing a plug-in may change it.</summary>
    public int LatencySamples => _encoder.LatencySamples + (_plugins?.LatencySamples ?? 0);

    /// <summary>Whether an input has ever delivered something that is not sound.</summary>
    public bool HasMetInvalidSamples { get; private set; }

    /// <summary>Audio thread. The microphones are corrected in place.</summary>
    public void Process(AudioBuffer microphones, AudioBuffer field, int frames)
    {
        using var flushed = Denormals.Flush();
        for (int input = 0; input < microphones.Channels; input++)
        {
            if (SampleGuard.Clean(microphones[input][..frames]))
            {
                HasMetInvalidSamples = true;
                _journal.Post(IncidentKind.InvalidSamples, _position, frames);
            }
        }

        _conditioner.Process(microphones, frames);
        _encoder.Process(microphones, field, frames);
        _plugins?.Process(field, frames);
        _position += frames;
    }

    /// <summary>
    /// Audio thread, after each <see cref="Process"/>: adds the block to a history at the position of its input. With
    /// plug-ins it is an older block, for which they have had more time than the outputs could give them.
    /// </summary>
    public void Keep(AudioBuffer field, int frames, SampleHistory history)
    {
        TakeBlock block = _plugins?.ReadForTake(frames) ?? new TakeBlock(field, 0, IsMissed: false);
        long position = _position - frames - _encoder.LatencySamples - block.LatencySamples;
        history.Write(position, block.Field, frames);
        if (block.IsMissed)
        {
            _journal.Post(IncidentKind.PluginFailed, position, frames);
        }
    }

    /// <summary>Not in a callback: lets the plug-ins finish the last block, where no device sets the pace.</summary>
    public void AwaitPlugins() => _plugins?.AwaitHost();

    /// <summary>Control thread. Runs the short filters from now on, beside whatever feeds the bus.</summary>
    public void StartDirectPath() => Scheduler.Direct ??=
        new DirectPath(_bank.Design, _bank.Settings.DiffuseEq, _bank.Settings.Order, _budgetSamples, _realTime);

    /// <summary>Control thread. Takes on the kind, steps and detail without a click, or throws and keeps all.</summary>
    public void Change(EncoderSettings settings) => Scheduler.Choice = Choose(settings);

    /// <summary>Control thread. Takes on the trims, polarities and high-pass filter without a click.</summary>
    public void Change(RigDocument rig)
    {
        for (int input = 0; input < rig.Inputs.Count; input++)
        {
            _conditioner.SetTrim(input, rig.Inputs[input].TrimDb, rig.Inputs[input].Inverted);
        }

        _conditioner.HighPassHz = rig.HighPassHz;
    }

    public void Dispose()
    {
        _encoder.Dispose();
        if (Inference is { HasStopped: false })
        {
            _bank.AbandonNetwork();
        }
    }

    private OutputChoice Choose(EncoderSettings settings)
    {
        bool neural = settings.NeedsNetwork;
        bool starting = neural && Inference is null;
        InferenceThread? inference = starting
            ? new(_bank.LoadNetwork(), _bank.Layout, _bank.Rig.Microphones.Length, _budgetSamples, _realTime)
            : Inference;
        if (inference is not null)
        {
            try
            {
                inference.Governor.AskedSteps = settings.Steps;
            }
            catch (InvalidInputException) when (starting)
            {
                inference.Dispose();
                throw;
            }

            inference.Detail = settings.Detail;
        }

        Inference = inference;
        return new OutputChoice(inference, neural, settings switch
        {
            { Kind: EncoderKind.Gashp } => _bank.Gashp,

            // Unequalised, it is for measuring, and stays the same filter whatever noise there is.
            { Kind: EncoderKind.Linear, DiffuseEq: false } => _bank.Unequalised,
            _ => null,
        });
    }
}
