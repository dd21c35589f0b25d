using System.Diagnostics;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Timecode;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>
/// A take's disk thread, which follows the stream's history into its files. When a file reaches a size limit, is taken
/// away or fails, it goes on in a new part.
/// </summary>
internal sealed class TakeWriter
{
    /// <summary>Timecode read this long after a take's first sample tells nothing more about it.</summary>
    private const double StampSettlesSeconds = 2;

    private static readonly TimeSpan WriteInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>A sync comes with the next write after this, and so within a second.</summary>
    private static readonly TimeSpan SyncInterval = TimeSpan.FromSeconds(1) - WriteInterval;

    /// <summary>Writing the JSON makes garbage, so a fallback that goes on and on is noted only this often.</summary>
    private static readonly TimeSpan IncidentInterval = TimeSpan.FromSeconds(5);

    private readonly Take _take;
    private readonly StreamHistory _history;
    private readonly TimecodeReader? _timecode;
    private readonly TakeReader _reader;
    private readonly TakeInspection _inspection;
    private readonly TakeParts _parts;
    private readonly Stopwatch _sinceSync = Stopwatch.StartNew();
    private readonly Stopwatch _sinceDescribed = Stopwatch.StartNew();
    private readonly Fuse _inspecting = new(EngineStage.Inspection);
    private readonly List<Fuse> _toldOf = [];
    private long _inspected;
    private long _describedRevision;
    private long? _restampAt;
    private bool _isStranded;

    public TakeWriter(Take take, StreamHistory history, TimecodeReader? timecode, Hrtf hrtf, TakeParts parts)
    {
        (_take, _history, _timecode, _parts) = (take, history, timecode, parts);
        _reader = new TakeReader(history, hrtf, take.Start);
        _inspection = new TakeInspection(Part.Info);
        _inspected = take.Start;
    }

    private TakePart Part => _parts.Current;

    /// <summary>Returns once the files are closed, for whatever reason. It never throws.</summary>
    public TakeResult Run()
    {
        Exception? failure = null;
        TakeEnd reason;
        try
        {
            using var awake = new KeepAwake();
            _parts.Begin();
            while (!TryFinish())
            {
                Thread.Sleep(_take.End == long.MaxValue ? WriteInterval : WriteInterval / 10);
            }

            reason = _take.Reason;
        }
        catch (Exception caught)
        {
            // Whatever it was, the files must still be closed, and monitoring must go on.
            failure = caught;
            reason = WriteFailure.IsDiskFull(caught) ? TakeEnd.DiskFull : TakeEnd.WriteFailed;
        }

        using (_parts)
        {
            Exception? closing = Part.Seal(Describe(reason, Part.Frames));
            _parts.Close();
            return new TakeResult(
                _parts.All[0].Files,
                [.. _parts.All.Select(part => part.Info)],
                (failure ?? closing ?? _parts.Loss)?.Message);
        }
    }

    /// <summary>Writes what there is to write, and says whether that was all of the take.</summary>
    private bool TryFinish()
    {
        try
        {
            bool streamEnded = _take.HasStreamEnded;
            long end = _take.End;
            WriteUpTo(streamEnded ? end : _reader.Available(end), end);
            bool isStamped = Stamp(isLast: _reader.Position >= end);
            if (_reader.Position >= end)
            {
                return true;
            }

            Part.RefreshHeaders();
            WatchFiles();
            if (_sinceSync.Elapsed >= SyncInterval)
            {
                _sinceSync.Restart();
                Part.Sync();
            }

            long revision = _history.Journal.Revision + (_inspecting.Failure is null ? _inspection.Revision : 0);
            if (_take.CollectEdits() || isStamped
                || (revision != _describedRevision && _sinceDescribed.Elapsed >= IncidentInterval))
            {
                _describedRevision = revision;
                _sinceDescribed.Restart();

                // A marker is noted at once, even if the audio has not yet reached it.
                long heard = _history.Microphones.End - Part.Info.StreamFrame;
                Part.Describe(Describe(TakeEnd.Open, heard) with { Frames = Part.Frames });
            }
        }
        catch (IOException failure) when (!WriteFailure.IsDiskFull(failure))
        {
            if (!TryGoOnAfter(failure))
            {
                throw;
            }
        }

        return false;
    }

    private void WriteUpTo(long limit, long end)
    {
        // The field runs on in silence after the last input of a file, and that is no part of the take.
        limit = Math.Min(limit, _history.Microphones.End);
        while (_reader.Position < limit)
        {
            if (Part.Frames == Part.MaxFrames)
            {
                ContinueAtLimit();
            }

            // After a rewind, samples are read again that have been inspected.
            long position = _reader.Position;
            bool isNew = position >= _inspected;
            long room = Math.Min(TakeReader.MaxFrames, Part.MaxFrames - Part.Frames);
            int frames = (int)Math.Min((isNew ? limit : Math.Min(limit, _inspected)) - position, room);
            bool isWhole = _reader.Read(frames, Math.Min(end, _history.Microphones.End));
            if (!isWhole)
            {
                _history.Journal.Add(new Incident(IncidentKind.DiskStall, position, frames));
                _take.CountDropped(frames);
            }

            if (isNew)
            {
                _inspecting.Try(
                    static step => step.Writer.Inspect(step.frames, step.isWhole), (Writer: this, frames, isWhole));
                _inspected += frames;
            }

            NoteFailure(_reader.Rendering, IncidentKind.BinauralFailed, position);
            NoteFailure(_inspecting, IncidentKind.InspectionFailed, position);
            try
            {
                Part.Write(_reader, frames);
            }
            catch (Exception failure) when (WriteFailure.IsFileTooLarge(failure) && Part.Frames > 0)
            {
                // Not every file system says what it is, so a limit may only show when it is reached.
                ContinueAtLimit();
                Part.Write(_reader, frames);
            }

            _take.HasClipped |= Part.ClippedSamples > 0;
        }
    }

    private void Inspect(int frames, bool isWhole) => _inspection.Add(_reader, frames, isWhole);

    private void NoteFailure(Fuse fuse, IncidentKind kind, long position)
    {
        if (fuse.Failure is { } failure && !_toldOf.Contains(fuse))
        {
            _toldOf.Add(fuse);
            _history.Journal.Add(new Incident(kind, position, Detail: failure));
            _take.Alarm(new StageFailed(fuse.Stage, failure));
        }
    }

    /// <summary>Stamps the files as soon as there is timecode, and again once more of it has been read.</summary>
    private bool Stamp(bool isLast)
    {
        long now = _history.Microphones.End;
        if (_restampAt == long.MaxValue || (now < _restampAt && !isLast) || _timecode?.At(_take.Start) is not { } start)
        {
            return false;
        }

        _restampAt = _restampAt is null ? now + (long)(StampSettlesSeconds * _history.SampleRate) : long.MaxValue;
        start = start.SnappedToEdge(_history.SampleRate);
        Part.Stamp(start.After((double)(Part.Info.StreamFrame - _take.Start) / _history.SampleRate));
        return true;
    }

    private void ContinueAtLimit()
    {
        if (_parts.Continue(Describe(TakeEnd.Continued, Part.Frames)) is { } failure
            && !WriteFailure.IsFileTooLarge(failure))
        {
            _take.Alarm(new PartNotClosed(_parts.All[^2].Files.Stem, failure.Message));
        }
    }

    private void WatchFiles()
    {
        if (Part.FindDisplaced() is not { } name)
        {
            _parts.GatherEarlier(isKnown: false);
            return;
        }

        // A disk that has been pulled out fails here, and then the last second is written again.
        Part.Sync();
        try
        {
            _parts.Continue(Describe(TakeEnd.Continued, Part.Frames));
            _isStranded = false;
            _take.Alarm(new FileDisplaced(name, Part.Files.Stem));
            _parts.GatherEarlier(isKnown: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The open files still take the audio, and a folder may yet turn up.
            if (!_isStranded)
            {
                _isStranded = true;
                _take.Alarm(new TakeStranded(name, Part.Files.Folder, failure.Message));
            }
        }
    }

    /// <summary>
    /// Begins a new part with all that the failed one may not have kept, as far as the history goes back.
    /// </summary>
    private bool TryGoOnAfter(IOException failure)
    {
        // The failed part keeps what was synced, and also what the history is about to overwrite.
        long start = Part.Info.StreamFrame, safelyHeld = _history.Microphones.Start + _history.SampleRate;
        long kept = Math.Clamp(_history.Microphones.Start > 0 ? safelyHeld - start : 0, Part.SyncedFrames, Part.Frames);
        string failed = Part.Files.Stem;
        if (Part.SyncedFrames == 0 && Part.Info.Part > 1)
        {
            _parts.AvoidFolder();
        }

        try
        {
            _parts.Continue(Describe(TakeEnd.Continued, kept));
        }
        catch (Exception refusal) when (refusal is IOException or UnauthorizedAccessException)
        {
            return false;
        }

        _reader.Rewind(start + kept, _take.End);
        _take.Alarm(new PartFailed(failed, failure.Message, Part.Files.Stem));
        _parts.GatherEarlier(isKnown: true);
        return true;
    }

    private TakeInfo Describe(TakeEnd reason, long frames)
    {
        (long start, long end) = (Part.Info.StreamFrame, Part.Info.StreamFrame + frames);
        bool isOver = reason is not (TakeEnd.Open or TakeEnd.Continued);

        // What the inspection found before any failure is worth having, if it can still say.
        Incident[] found = [];
        new Fuse(EngineStage.Inspection).Try(
            inspection => found = [.. inspection.Between(start, end, isOver)], _inspection);
        return _take.WithEdits(Part.Info with
        {
            Frames = frames,
            EndReason = reason,
            ClippedSamples = Part.ClippedSamples,
            Incidents =
            [
                .. Part.Info.Incidents.Concat(_history.Journal.Between(start, end))
                    .Concat(found).OrderBy(incident => incident.Frame),
            ],
        });
    }
}
