using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Timecode;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>
/// One take being recorded: what a session tells its <see cref="TakeWriter"/>, and learns from it. The audio thread
/// knows nothing of it. Members may be used from any other thread.
/// </summary>
internal sealed class Take
{
    private readonly StreamHistory _history;
    private readonly TakeWriter _writer;
    private readonly TaskCompletionSource<TakeResult> _completion =
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    // Guarded by _markers, as is every change of _end.
    private readonly List<Marker> _markers = [];
    private string _note;
    private long _end = long.MaxValue;
    private bool _edited;

    private volatile bool _streamEnded;
    private volatile bool _hasClipped;
    private long _droppedFrames;

    /// <summary>Creates the files of the next free take of a scene, and starts to fill them.</summary>
    /// <param name="info">All but the name and number. It begins at <see cref="TakeInfo.StreamFrame"/>.</param>
    /// <param name="alarm">Is told, on any thread, what the user must know at once.</param>
    public Take(
        StreamHistory history,
        TimecodeReader? timecode,
        TakeInfo info,
        Hrtf hrtf,
        string folder,
        Disk disk,
        Action<Notice> alarm)
    {
        (_history, _note, Start, Alarm) = (history, info.Note, info.StreamFrame, alarm);
        int microphones = history.Microphones.Channels;
        var first = TakePart.CreateNextTake(disk, folder, info, microphones);
        Files = first.Files;
        _writer = new TakeWriter(this, history, timecode, hrtf, new TakeParts(disk, first, microphones, alarm));
        new Thread(() => _completion.SetResult(_writer.Run()))
        {
            Name = "Disk",
            IsBackground = true,
            Priority = ThreadPriority.AboveNormal,
        }.Start();
    }

    /// <summary>Of the first part.</summary>
    public TakeFiles Files { get; }

    /// <summary>The position of the first sample in the stream.</summary>
    public long Start { get; }

    /// <summary>The position after the last, which is infinitely far until the take is stopped.</summary>
    public long End => Volatile.Read(ref _end);

    /// <summary>Why it was stopped.</summary>
    public TakeEnd Reason { get; private set; } = TakeEnd.Stopped;

    /// <summary>Whether the stream will deliver nothing more.</summary>
    public bool HasStreamEnded => _streamEnded;

    /// <summary>The take's length so far, including what is still on its way to the disk.</summary>
    public long Frames => Math.Min(_history.Microphones.End, End) - Start;

    public long DroppedFrames => Volatile.Read(ref _droppedFrames);

    /// <summary>Whether a 24-bit file has met a sample that it cannot hold.</summary>
    public bool HasClipped
    {
        get => _hasClipped;
        set => _hasClipped = value;
    }

    public int MarkerCount { get; private set; }

    public Action<Notice> Alarm { get; }

    /// <summary>Completes once the files are closed, for whatever reason. It never faults.</summary>
    public Task<TakeResult> Completion => _completion.Task;

    /// <param name="position">In the stream: the end of the input at the moment to be marked.</param>
    public void AddMarker(long position, string? label)
    {
        lock (_markers)
        {
            MarkerCount++;
            _markers.Add(new Marker(Math.Max(Start, position - 1), label ?? $"Marker {MarkerCount}"));
            _edited = true;
        }
    }

    /// <summary>Changes the note in the JSON. The audio files keep the one that they began with.</summary>
    public void SetNote(string note)
    {
        lock (_markers)
        {
            _edited |= note != _note;
            _note = note;
        }
    }

    /// <summary>Ends the take at the newest input sample. The files close when that has been encoded.</summary>
    public void Stop(TakeEnd reason = TakeEnd.Stopped)
    {
        lock (_markers)
        {
            if (_end == long.MaxValue)
            {
                Reason = reason;
                Volatile.Write(ref _end, _history.Microphones.End);
            }
        }
    }

    /// <summary>Ends the take of a stream that will deliver nothing more.</summary>
    public void EndWithStream(TakeEnd reason)
    {
        Stop(reason);
        _streamEnded = true;
    }

    public void CountDropped(int frames) => Interlocked.Add(ref _droppedFrames, frames);

    /// <summary>Whether the note or the markers have changed since this was last asked.</summary>
    public bool CollectEdits()
    {
        lock (_markers)
        {
            (bool edited, _edited) = (_edited, false);
            return edited;
        }
    }

    /// <summary>A part's description with the present note, and the markers that lie within it.</summary>
    public TakeInfo WithEdits(TakeInfo part)
    {
        lock (_markers)
        {
            return part with
            {
                Note = _note,
                Markers = [.. _markers.Select(marker => marker with { Frame = marker.Frame - part.StreamFrame })
                    .Where(marker => marker.Frame >= 0 && marker.Frame < part.Frames)],
            };
        }
    }
}
