using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Capsules;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Threading;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Inference;
using RealtimeEncoder.Inference.Compute;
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
    private readonly IBlockEncoder _encoder;
    private readonly PluginInsert? _plugins;
    private readonly Journal _journal;
    private readonly ComputeReport? _chunkCompute;
    private IReadOnlyList<InputCorrection> _corrections;
    private long _position, _fallbackFrames;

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
        (_bank, _plugins, _journal) = (bank, plugins, journal);
        _corrections = rig.Inputs;
        _conditioner = new InputConditioner(rig.Inputs, rig.HighPassHz, bank.Layout.SampleRate);
        if (settings is { Kind: EncoderKind.Neural, ModelPath: not null } && liveBudgetSamples is null
            && bank.Model.LooksAhead)
        {
            (_encoder, _chunkCompute, Capsules) =
                bank.Model.CreateChunkEncoder(bank.Design, settings.Order, bank.Options);
            return;
        }

        bool isDirect = settings.Kind == EncoderKind.Direct;
        int budgetSamples = liveBudgetSamples
            ?? (isDirect
                ? InferenceBudget.OfflineDirect(bank.Layout)
                : InferenceBudget.Offline(bank.Layout, bank.Design.Rig.Microphones.Length));
        Pacing pacing = liveBudgetSamples is null ? Pacing.Offline : Pacing.RealTime;
        var options = new StreamOptions(settings.Order, settings.Options.DiffuseEq, budgetSamples, pacing)
        {
            IsDirect = isDirect,
        };
        INetwork? network = settings.NeedsNetwork ? bank.LoadNetwork() : null;
        _encoder = new StreamingEncoder(
            bank.Design, options, network, settings.Options.Steering, Substitute(settings));
        Capsules = Encoder.Capsules;
    }

    /// <summary>Every path has one, but an offline one with a model that looks ahead.</summary>
    public StreamingEncoder Encoder => (StreamingEncoder)_encoder;

    /// <summary>Where the network runs. Null if there is none.</summary>
    public ComputeReport? Compute => _chunkCompute ?? Encoder.Network?.Compute;

    /// <summary>Whether the network that runs leaves most of the third order to the linear filter.</summary>
    public bool LeavesThirdOrderUnsteered => Compute is not null
        && _bank.Settings is { Order: AmbisonicOrder.Third, ModelPath: not null } && !_bank.Model.SteersThirdOrder;

    /// <summary>The share of the frames in which the linear encoder stood in, and why.</summary>
    public (double Share, string? Cause) Fallback => _encoder is StreamingEncoder { Frames: > 0 } encoder
        ? ((double)encoder.FallbackFrames / encoder.Frames, encoder.NetworkFailure)
        : default;

    /// <summary>Outside a take, adding or removing a plug-in may change it.</summary>
    public int LatencySamples => _encoder.LatencySamples + (_plugins?.LatencySamples ?? 0);

    /// <summary>The encoder's verdict on the capsules.</summary>
    public CapsuleJudge Capsules { get; }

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
        NoteFallback();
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

    /// <summary>Control thread. Takes on the kind, steps and detail without a click, or throws and keeps all.</summary>
    public void Change(EncoderSettings settings)
    {
        if (settings.NeedsNetwork)
        {
            Encoder.UseNetwork(_bank.LoadNetwork(), settings.Options.Steering);
        }
        else
        {
            Encoder.UseLinear(Substitute(settings));
        }
    }

    /// <summary>Control thread. Takes on the trims, polarities and high-pass filter without a click.</summary>
    public void Change(RigDocument rig)
    {
        for (int input = 0; input < rig.Inputs.Count; input++)
        {
            _conditioner.SetTrim(input, rig.Inputs[input].TrimDb, rig.Inputs[input].Inverted);
        }

        _conditioner.HighPassHz = rig.HighPassHz;
        if (!rig.Inputs.SequenceEqual(_corrections))
        {
            _corrections = rig.Inputs;
            Capsules.NoteChangeOfTrims();
        }
    }

    public void Dispose()
    {
        _encoder.Dispose();
        if (_encoder is StreamingEncoder { Thread.HasStopped: false })
        {
            _bank.AbandonNetwork();
        }
    }

    /// <summary>Frames overlap, so one reaches a hop to either side of its place.</summary>
    private void NoteFallback()
    {
        if (_encoder is StreamingEncoder encoder)
        {
            (long frames, long last, int hop) =
                (encoder.FallbackFrames - _fallbackFrames, encoder.Frames, _bank.Layout.HopSamples);
            if (frames > 0)
            {
                _journal.Post(IncidentKind.Fallback, (last - frames - 1) * hop, (int)(frames + 1) * hop);
                _fallbackFrames += frames;
            }
        }
    }

    private ISpectralEncoder? Substitute(EncoderSettings settings) => settings switch
    {
        { Kind: EncoderKind.Gashp } => _bank.Gashp,

        // Unequalised, it is for measuring, and stays the same filter whatever noise there is.
        { Kind: EncoderKind.Linear, Options.DiffuseEq: false } => _bank.Unequalised,
        _ => null,
    };
}
