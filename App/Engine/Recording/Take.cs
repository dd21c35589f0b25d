using System.Diagnostics;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>
/// One take being recorded, with the disk thread that follows the stream's history into its files. The audio thread
/// knows nothing of it. Members may be used from any other thread.
/// </summary>
internal sealed class Take
{
    private static readonly TimeSpan WriteInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan SyncInterval = TimeSpan.FromSeconds(1) - WriteInterval;

    /// <summary>Writing the JSON makes garbage, so a fallback that goes on and on is noted only this often.</summary>
    private static readonly TimeSpan IncidentInterval = TimeSpan.FromSeconds(5);

    private readonly StreamHistory _history;
    private readonly Disk _disk;
    private readonly TakeReader _reader;
    private readonly TaskCompletionSource<TakeResult> _completion =
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    // Guarded by _markers, as is every change of _end.
    private readonly List<Marker> _markers = [];
    private string _note;
    private TakeEnd _reason = TakeEnd.Stopped;
    private long _end = long.MaxValue;
    private volatile bool _edited;
    private volatile bool _streamEnded;

    // Owned by the disk thread.
    private readonly List<TakeInfo> _finishedParts = [];
    private TakePart _part;
    private long _droppedFrames;
    private volatile bool _hasClipped;

    /// <summary>Creates the files of the next free take of a scene, and starts to fill them.</summary>
    /// <param name="info">All but the name and number. It begins at <see cref="TakeInfo.StreamFrame"/>.</param>
    public Take(StreamHistory history, TakeInfo info, Hrtf hrtf, string folder, Disk disk)
    {
        _history = history;
        _disk = disk;
        _note = info.Note;
        Start = info.StreamFrame;
        _reader = new TakeReader(history, hrtf, Start);
        _part = TakePart.CreateNextTake(disk, folder, info, history.Microphones.Channels);
        Files = _part.Files;
        new Thread(Record) { Name = "Disk", IsBackground = true, Priority = ThreadPriority.AboveNormal }.Start();
    }

    /// <summary>Of the first part.</summary>
    public TakeFiles Files { get; }

    /// <summary>The position of the first sample in the stream.</summary>
    public long Start { get; }

    /// <summary>The take's length so far, including what is still on its way to the disk.</summary>
    public long Frames => Math.Min(_history.Microphones.End, Volatile.Read(ref _end)) - Start;

    public long DroppedFrames => Volatile.Read(ref _droppedFrames);

    public bool HasClipped => _hasClipped;

    public int MarkerCount { get; private set; }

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
                _reason = reason;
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

    private void Record()
    {
        Exception? failure = null;
        TakeEnd reason;
        try
        {
            using var awake = new KeepAwake();
            FollowStream();
            reason = _reason;
        }
        catch (Exception caught)
        {
            // Whatever it was, the files must still be closed, and monitoring must go on.
            failure = caught;
            reason = Disk.IsFull(caught) ? TakeEnd.DiskFull : TakeEnd.WriteFailed;
        }

        Exception? closing = FinishPart(reason);
        _completion.SetResult(new TakeResult(Files, _finishedParts, (failure ?? closing)?.Message));
    }

    private void FollowStream()
    {
        var sinceSync = Stopwatch.StartNew();
        var sinceDescribed = Stopwatch.StartNew();
        long describedRevision = 0;
        while (true)
        {
            bool streamEnded = _streamEnded;
            long end = Volatile.Read(ref _end);
            WriteUpTo(streamEnded ? end : _reader.Available(end), end);
            if (_reader.Position >= end)
            {
                return;
            }

            _part.RefreshHeaders();
            if (sinceSync.Elapsed >= SyncInterval)
            {
                sinceSync.Restart();
                _part.Sync();
            }

            long revision = _history.Journal.Revision;
            if (_edited || (revision != describedRevision && sinceDescribed.Elapsed >= IncidentInterval))
            {
                (_edited, describedRevision) = (false, revision);
                sinceDescribed.Restart();
                _part.Describe(DescribePart(TakeEnd.Open, _history.Microphones.End));
            }

            Thread.Sleep(end == long.MaxValue ? WriteInterval : WriteInterval / 10);
        }
    }

    private void WriteUpTo(long limit, long end)
    {
        // The field runs on in silence after the last input of a file, and that is no part of the take.
        limit = Math.Min(limit, _history.Microphones.End);
        while (_reader.Position < limit)
        {
            if (_part.Frames == _part.MaxFrames)
            {
                ContinueInNewFiles();
            }

            long position = _reader.Position;
            long room = Math.Min(TakeReader.MaxFrames, _part.MaxFrames - _part.Frames);
            int frames = (int)Math.Min(limit - position, room);
            if (!_reader.Read(frames, Math.Min(end, _history.Microphones.End)))
            {
                _history.Journal.Add(new Incident(IncidentKind.DiskStall, position, frames));
                Interlocked.Add(ref _droppedFrames, frames);
            }

            try
            {
                _part.Write(_reader.Microphones, _reader.Field, _reader.Ears, frames);
            }
            catch (Exception failure) when (Disk.IsFileTooLarge(failure) && _part.Frames > 0)
            {
                // Not every file system says what it is, so a limit may only show when it is reached.
                ContinueInNewFiles();
                _part.Write(_reader.Microphones, _reader.Field, _reader.Ears, frames);
            }

            _hasClipped |= _part.ClippedSamples > 0;
        }
    }

    private void ContinueInNewFiles()
    {
        TakeInfo last = _part.Info;
        TakeInfo next = last with
        {
            Name = TakeNames.Of(last.Scene, last.Take, last.Part + 1),
            Part = last.Part + 1,
            Started = last.Started.AddSeconds((double)_part.Frames / last.SampleRate),
            StreamFrame = last.StreamFrame + _part.Frames,
        };
        var part = new TakePart(_disk, Files.Folder, next, _history.Microphones.Channels);
        Exception? failure = FinishPart(TakeEnd.Continued);
        _part = part;
        if (failure is not null && !Disk.IsFileTooLarge(failure))
        {
            throw failure;
        }
    }

    private Exception? FinishPart(TakeEnd reason)
    {
        _finishedParts.Add(DescribePart(reason, _part.Info.StreamFrame + _part.Frames));
        return _part.Finish(_finishedParts[^1]);
    }

    private TakeInfo DescribePart(TakeEnd reason, long end)
    {
        long start = _part.Info.StreamFrame;
        lock (_markers)
        {
            return _part.Info with
            {
                Note = _note,
                Frames = _part.Frames,
                EndReason = reason,
                ClippedSamples = _part.ClippedSamples,
                Markers = [.. _markers.Where(m => m.Frame >= start && m.Frame < end)
                    .Select(m => m with { Frame = m.Frame - start })],
                Incidents = _history.Journal.Between(start, end),
            };
        }
    }
}
