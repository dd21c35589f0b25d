using System.Diagnostics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Plugins.Transport;

namespace RealtimeEncoder.Engine.Plugins;

/// <summary>
/// The audio thread's end of an insert point. It hands each block to the plug-in host and takes an earlier one back.
/// Where that is not there in time, the dry signal of the same moment stands in, so the stream never gaps or shifts.
/// </summary>
internal sealed class PluginInsert : IMonitorInsert
{
    private const int PollMilliseconds = 20;

    private static readonly TimeSpan FlushPatience = TimeSpan.FromSeconds(2);

    private readonly RackOptions _options;
    private readonly AudioRing _dry;
    private readonly AudioBuffer _output;
    private readonly AudioBuffer _leaving;
    private readonly Crossfade _fade;
    private readonly Splice _splice;

    // Written by control threads.
    private volatile SharedAudio? _shared;
    private volatile int _wantedDelay;
    private volatile bool _isHosted;
    private volatile Exception? _failure;

    // The audio thread's.
    private Tap _tap;
    private Tap _leavingTap;
    private long _position;
    private long _missedFrames;
    private long _gaveUpAt = -1;

    public PluginInsert(RackOptions options)
    {
        _options = options;
        _dry = new AudioRing(Lanes.Field, options.MaxChainLatencySamples + (2 * options.BlockFrames));
        _output = new AudioBuffer(Lanes.Count, options.BlockFrames);
        _leaving = new AudioBuffer(Lanes.Count, options.BlockFrames);
        _fade = new Crossfade(options.FadeSamples);
        _splice = new Splice(options.FadeSamples);
        _fade.Jump(fadedIn: true);
    }

    /// <summary>Of the last block processed. It changes only between blocks.</summary>
    public int LatencySamples => Position == 0 ? _wantedDelay : _tap.Delay;

    /// <summary>Audio thread: whether the last block went by without plug-ins that it should have had.</summary>
    public bool MissedLastBlock { get; private set; }

    /// <summary>The total length of such blocks.</summary>
    public long MissedFrames => Volatile.Read(ref _missedFrames);

    public long Position => Volatile.Read(ref _position);

    /// <summary>Audio thread: nine channels in place. Offline, it waits for the plug-ins, and throws if they die.</summary>
    public void Process(AudioBuffer field, int frames)
    {
        if (frames == 0)
        {
            return;
        }

        Send(field, frames);
        int delay = _wantedDelay;
        while (_options.Offline && _isHosted && !IsReady(delay, frames))
        {
            _shared!.WetBell.Wait(PollMilliseconds);
        }

        if (_failure is { } failure)
        {
            throw failure;
        }

        ChooseTap(delay, frames);
        bool isCut = !TryMix(frames);
        if (isCut)
        {
            _tap = _tap with { IsWet = false };
            _fade.Jump(fadedIn: true);
            TryRead(_tap, _output, frames);
        }

        _splice.Process(_output, frames, isCut);
        Lanes.Copy(_output, field, frames);
        MissedLastBlock = _isHosted && !_tap.IsWet;
        Volatile.Write(ref _missedFrames, _missedFrames + (MissedLastBlock ? frames : 0));
        Volatile.Write(ref _position, _position + frames);
    }

    public void MixRendered(Span<float> left, Span<float> right)
    {
        ReadOnlySpan<float> share = _output[Lanes.RenderedShare];
        ReadOnlySpan<float> renderedLeft = _output[Lanes.Left];
        ReadOnlySpan<float> renderedRight = _output[Lanes.Right];
        for (int frame = 0; frame < left.Length; frame++)
        {
            left[frame] = (left[frame] * (1 - share[frame])) + renderedLeft[frame];
            right[frame] = (right[frame] * (1 - share[frame])) + renderedRight[frame];
        }
    }

    /// <summary>
    /// Between blocks, where no device sets the pace: lets the host catch up. A host that has once kept it waiting in
    /// vain is not awaited again until it moves.
    /// </summary>
    public void AwaitHost()
    {
        long start = Stopwatch.GetTimestamp();
        while (_isHosted && _shared is { } shared && Volatile.Read(ref shared.Header.Consumed) is var consumed
            && consumed < _position && consumed != _gaveUpAt)
        {
            _gaveUpAt = Stopwatch.GetElapsedTime(start) > FlushPatience ? consumed : -1;
            shared.WetBell.Wait(PollMilliseconds);
        }
    }

    /// <summary>Control thread, once. The memory must stay until the audio thread has stopped.</summary>
    public void Connect(SharedAudio shared)
    {
        shared.Header.DryEnd = Position;
        _shared = shared;
    }

    /// <summary>Control thread: sets the delay, and whether there are plug-ins to expect.</summary>
    public void Expect(int delaySamples, bool isHosted) => (_wantedDelay, _isHosted) = (delaySamples, isHosted);

    /// <summary>Control thread: ends an offline run.</summary>
    public void Fail(Exception failure) => (_failure, _isHosted) = (failure, false);

    private void Send(AudioBuffer field, int frames)
    {
        // A copy of our own, which no plug-in can reach.
        _dry.Write(_position, field, 0, frames);
        if (_shared is { } shared)
        {
            shared.Dry.Write(_position, field, 0, frames);
            Volatile.Write(ref shared.Header.DryEnd, _position + frames);
            shared.DryBell.Ring();
        }
    }

    private void ChooseTap(int delay, int frames)
    {
        var wanted = new Tap(delay, IsReady(delay, frames));
        if (_position == 0)
        {
            _tap = wanted;
        }
        else if (wanted != _tap && _fade.IsIn)
        {
            (_leavingTap, _tap) = (_tap, wanted);
            _fade.Jump(fadedIn: false);
        }
    }

    private bool TryMix(int frames)
    {
        if (!TryRead(_tap, _output, frames) || !(_fade.IsIn || TryRead(_leavingTap, _leaving, frames)))
        {
            return false;
        }

        _fade.Process(_leaving, _output, fadeIn: true, frames);
        return true;
    }

    private bool TryRead(Tap tap, AudioBuffer target, int frames)
    {
        if (tap.IsWet && !IsReady(tap.Delay, frames))
        {
            return false;
        }

        (tap.IsWet ? _shared!.Wet : _dry).Read(_position - tap.Delay, target, frames);
        return !tap.IsWet || Lanes.AreSound(target, frames);
    }

    private bool IsReady(int delay, int frames) =>
        _shared is { } shared
        && Volatile.Read(ref shared.Header.WetEnd) is var end
        && end >= _position + frames - delay
        && end <= _position + frames
        && Volatile.Read(ref shared.Header.WetStart) <= _position - delay;

    /// <summary>Where the output is taken from.</summary>
    private readonly record struct Tap(int Delay, bool IsWet);
}
