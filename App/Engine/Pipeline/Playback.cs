using System.Runtime.CompilerServices;
using MathNet.Numerics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>
/// A recording being played from one place onwards, in which another encoding of it can take over at the same sample.
/// To seek, make another.
/// </summary>
internal sealed class Playback : IDisposable
{
    private const double FadeSeconds = 0.005, CrossfadeSeconds = 0.02;

    /// <summary>A feed that takes over begins this far back, so that its resampler has settled.</summary>
    private const double RunUpSeconds = 0.05;

    private readonly List<FileFeed> _feeds = [];
    private readonly int _fileRate, _sampleRate, _blockFrames;
    private readonly long _firstFrame;
    private volatile FileFeed _wanted;
    private long _played;
    private long _end = long.MaxValue;
    private volatile bool _stopping;

    // The audio thread's own to change.
    private volatile FileFeed _heard;
    private volatile FileFeed? _fading;
    private long _crossfadeStart;

    /// <param name="reader">The playback owns it.</param>
    /// <param name="sampleRate">The device's, to which the file is resampled.</param>
    public Playback(AudioReader reader, float gain, double fromSeconds, int sampleRate, int blockFrames)
    {
        (_fileRate, _sampleRate, _blockFrames, DurationSeconds) =
            (reader.SampleRate, sampleRate, blockFrames, reader.Seconds);
        _firstFrame = Math.Clamp((long)(fromSeconds * reader.SampleRate), 0, reader.Frames);
        _wanted = _heard = CreateFeed(reader, gain, periods: 0);

        // The audio thread must find its code compiled.
        MixInto(_heard.Block, frames: 0);
        _heard.Start();
    }

    public double DurationSeconds { get; }

    public double PositionSeconds => ((double)_firstFrame / _fileRate) + ((double)Played / _sampleRate);

    public bool IsFinished => Played >= End;

    /// <summary>Why the file ended early, if it did.</summary>
    public string? Failure => _heard.Failure;

    /// <summary>Whether what was last switched to is the one that is heard.</summary>
    public bool HasSwitched => _heard == _wanted;

    private long Played => Volatile.Read(ref _played);

    private long End => Math.Min(Volatile.Read(ref _end), _heard.End);

    /// <summary>
    /// Control thread. Fades to another signal of the same recording as soon as that has been read, and until then
    /// plays on. False, with the reader still the caller's, if the two cannot be lined up.
    /// </summary>
    public bool TrySwitch(AudioReader reader, float gain)
    {
        if (reader.SampleRate != _fileRate || IsFinished)
        {
            return false;
        }

        long period = _sampleRate / Euclid.GreatestCommonDivisor(_fileRate, _sampleRate);
        _wanted = CreateFeed(reader, gain, Math.Max(0, Played - (long)(RunUpSeconds * _sampleRate)) / period);
        _wanted.Start();
        return true;
    }

    /// <summary>Audio thread. Fades from what the buffer holds to the file, and back at its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MixInto(AudioBuffer target, int frames)
    {
        FileFeed wanted = _wanted;
        if (wanted != _heard && _fading is null && (wanted.Ready >= _played + frames || wanted.End <= _played + frames))
        {
            (_fading, _heard, _crossfadeStart) = (_heard, wanted, _played);
        }

        (FileFeed feed, long end) = (_heard, End);
        int count = (int)Math.Clamp(end - _played, 0, frames);
        if (!feed.TryRead(_played, count))
        {
            if (_played > 0)
            {
                target.Clear();
            }

            return;
        }

        float slope = (float)(1 / (FadeSeconds * _sampleRate)), cross = (float)(1 / (CrossfadeSeconds * _sampleRate));
        FileFeed before = _fading is { } fading && fading.TryRead(_played, count) ? fading : feed;
        for (int channel = 0; channel < target.Channels; channel++)
        {
            Span<float> samples = target[channel][..count];
            ReadOnlySpan<float> now = channel < feed.Block.Channels ? feed.Block[channel] : [];
            ReadOnlySpan<float> old = channel < before.Block.Channels ? before.Block[channel] : [];
            for (int frame = 0; frame < count; frame++)
            {
                long position = _played + frame;
                float file = float.Lerp(
                    old.IsEmpty ? 0 : old[frame],
                    now.IsEmpty ? 0 : now[frame],
                    Math.Min(1, cross * (position - _crossfadeStart)));
                float share = Math.Min(1, slope * Math.Min(position, end - position));
                samples[frame] = float.Lerp(samples[frame], file, share);
            }
        }

        Volatile.Write(ref _played, _played + count);
        _fading = cross * (_played - _crossfadeStart) < 1 ? _fading : null;
    }

    /// <summary>Any thread. Brings the end forward, to just after a fade.</summary>
    public void FadeOut()
    {
        long afterFade = Played + _blockFrames + (long)(FadeSeconds * _sampleRate);
        Volatile.Write(ref _end, Math.Min(End, Math.Min(_heard.Ready, afterFade)));
    }

    public void Dispose()
    {
        _stopping = true;
        _feeds.ForEach(feed => feed.Join());
    }

    /// <param name="periods">
    /// Where it begins, in the shortest stretches that are a whole number of samples at both rates.
    /// </param>
    private FileFeed CreateFeed(AudioReader reader, float gain, long periods)
    {
        long divisor = Euclid.GreatestCommonDivisor(_fileRate, _sampleRate);
        reader.Position = _firstFrame + (periods * _fileRate / divisor);
        _feeds.RemoveAll(feed => feed.IsOver);
        _feeds.Add(new FileFeed(reader, gain, periods * _sampleRate / divisor, _sampleRate, _blockFrames, feed =>
            !_stopping && (feed == _wanted || feed == _heard || feed == _fading) ? Played : null));
        return _feeds[^1];
    }
}
