using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Timecode;

namespace RealtimeEncoder.Engine.Timecode;

/// <summary>
/// Follows the linear timecode on one input of a stream, from its history, and tells the code at any position. Where
/// none arrives, it runs on from the last. A jump goes into the journal. Any thread but the audio thread.
/// </summary>
internal sealed class TimecodeReader
{
    private const int ChunkFrames = 4096;

    /// <summary>Far more than can lock within the history, which is as far back as anyone asks.</summary>
    private const int MaxRuns = 128;

    /// <summary>Longer than a damaged frame and a new lock take, so that those pass unremarked.</summary>
    private const double LostAfterSeconds = 0.7;

    private readonly Lock _lock = new();
    private readonly StreamHistory _history;
    private readonly int _channel;
    private readonly LtcDecoder _decoder;
    private readonly AudioBuffer _chunk;
    private readonly List<LtcRun> _locked = new(MaxRuns + 1);
    private readonly Queue<TimecodeJump> _jumps = [];
    private LtcRun? _current;

    /// <param name="channel">Of <see cref="StreamHistory.Auxiliary"/>.</param>
    public TimecodeReader(StreamHistory history, int channel)
    {
        (_history, _channel) = (history, channel);
        _decoder = new LtcDecoder(history.SampleRate, Add);
        _chunk = new AudioBuffer(history.Auxiliary.Channels, ChunkFrames);
    }

    /// <summary>Once it has blown, no more code is read, as if the cable had been pulled.</summary>
    public Fuse Fuse { get; } = new(EngineStage.Timecode);

    /// <summary>Null until some code has been read. Before the first, it is counted back from that.</summary>
    public TimecodeStamp? At(long position)
    {
        lock (_lock)
        {
            Fuse.Try(static self => self.CatchUp(), this);
            int index = _locked.Count - 1;
            while (index > 0 && _locked[index].Start > position)
            {
                index--;
            }

            if (index < 0)
            {
                return null;
            }

            LtcRun run = _locked[index];
            double beyond = Math.Max(run.Start - position, position - run.Last.End);
            return run.At(position) with { IsFreeRunning = beyond > LostAfterSeconds * _history.SampleRate };
        }
    }

    /// <summary>The frame's edge at or before a position, else the next edge, else the position itself.</summary>
    /// <param name="earliest">The first position that will do.</param>
    /// <param name="latest">The last one.</param>
    public long FrameEdgeNear(long position, long earliest, long latest)
    {
        if (At(position) is not { } stamp)
        {
            return position;
        }

        double edge = position - (stamp.SecondsIntoFrame() * _history.SampleRate);
        long before = (long)Math.Round(edge);
        long after = (long)Math.Round(edge + (_history.SampleRate / stamp.Rate.FramesPerSecond));
        return before >= earliest ? before : after <= latest ? after : position;
    }

    /// <summary>A jump that nobody has been told of yet.</summary>
    public TimecodeJump? NextJump()
    {
        lock (_lock)
        {
            return _jumps.TryDequeue(out TimecodeJump jump) ? jump : null;
        }
    }

    private void CatchUp()
    {
        SampleHistory source = _history.Auxiliary;
        for (long end = source.End; _decoder.Position < end;)
        {
            int frames = (int)Math.Min(ChunkFrames, end - _decoder.Position);
            if (source.TryRead(_decoder.Position, _chunk, frames))
            {
                _decoder.Process(_chunk[_channel][..frames]);
            }
            else
            {
                _decoder.Skip(frames);
            }
        }
    }

    private void Add(LtcFrame frame)
    {
        bool wasLocked = _current is { IsLocked: true };
        if (_current is not { } run || !run.TryExtend(frame))
        {
            _current = new LtcRun(frame, _history.SampleRate);
            return;
        }

        _current = run;
        if (wasLocked)
        {
            _locked[^1] = run;
        }
        else if (run.IsLocked)
        {
            NoteAnyJumpTo(run);
            _locked.Add(run);
            _locked.RemoveRange(0, Math.Max(0, _locked.Count - MaxRuns));
        }
    }

    private void NoteAnyJumpTo(LtcRun run)
    {
        if (_locked is not [.., var before])
        {
            return;
        }

        (TimecodeStamp expected, TimecodeStamp found) = (before.At(run.Start), run.At(run.Start));
        double apart = Math.Min(found.After(-expected.Seconds).Seconds, expected.After(-found.Seconds).Seconds);
        if (apart * found.Rate.FramesPerSecond > 0.5 || expected.Rate != found.Rate)
        {
            var jump = new TimecodeJump(expected, found);
            _history.Journal.Add(new Incident(IncidentKind.TimecodeJump, (long)run.Start, Detail: jump.ToString()));
            _jumps.Enqueue(jump);
        }
    }
}
