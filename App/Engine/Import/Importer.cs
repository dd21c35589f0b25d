using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Recordings;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Engine.Import;

/// <summary>
/// Makes a take of every recording on a card. Each appears whole or not at all and is known again by its fingerprint,
/// so an import that was stopped goes on where it was. The sources are only read.
/// </summary>
public sealed class Importer
{
    private readonly ImportJob _job;
    private readonly List<Source> _sources = [];
    private readonly List<string> _skipped = [];
    private readonly Dictionary<string, TakeFiles> _known = [];
    private readonly Dictionary<string, AudioSummary[]> _monoAndStereoByFolder = [];

    /// <exception cref="InvalidInputException">A source does not exist, or none holds a recording.</exception>
    public Importer(ImportJob job)
    {
        _job = job;
        job.Encoder.Check();
        if (File.Exists(job.Folder) || string.IsNullOrWhiteSpace(job.Folder))
        {
            throw new InvalidInputException($"'{job.Folder}' is no folder; name the folder for the takes.");
        }

        _sources.AddRange(job.Sources.SelectMany(Find).DistinctBy(source => RealPath.Of(source.Input.Paths[0])));
        if (_sources.Count == 0)
        {
            throw new InvalidInputException(
                $"There is no recording in '{string.Join("' or '", job.Sources)}'; "
                + (_skipped is [var first, ..] ? first : "check the folder."));
        }

        foreach (TakeOnDisk take in TakeStore.In(TakeStore.TrashOf(job.Folder)).Concat(TakeStore.List(job.Folder)))
        {
            if (take.First is { } stored)
            {
                _known[FingerprintOf(stored)] = take.Files;
            }
        }
    }

    /// <summary>Imports each recording as it is enumerated. One that fails does not stop the others.</summary>
    public IEnumerable<ImportedItem> Run(IProgress<double>? progress, CancellationToken cancel)
    {
        (double total, double done) = (Math.Max(1, _sources.Sum(source => source.Bytes)), 0);
        foreach (Source source in _sources)
        {
            cancel.ThrowIfCancellationRequested();
            ImportedItem item;
            try
            {
                var part = InlineProgress.PartOf(progress, done / total, (done + source.Bytes) / total);
                item = source.Take is { } take ? Copy(take, part, cancel) : Import(source, part, cancel);
            }
            catch (Exception failure)
                when (failure is InvalidInputException or IOException or UnauthorizedAccessException)
            {
                string path = source.Input.Paths[0];
                item = new(ImportOutcome.Failed, null, failure.Message.Contains(path, StringComparison.Ordinal)
                    ? failure.Message
                    : $"'{path}' is not imported. {failure.Message}");
            }

            done += source.Bytes;
            progress?.Report(done / total);
            yield return item;
        }

        foreach (string sentence in _skipped)
        {
            yield return new(ImportOutcome.Skipped, null, sentence);
        }
    }

    /// <summary>A take that was recorded here is known by when it began, which no edit changes.</summary>
    private static string FingerprintOf(StoredTake first) =>
        first.Imported?.Fingerprint ?? FormattableString.Invariant($"{first.Started:O} {first.Frames}");

    private IEnumerable<Source> Find(string path)
    {
        if (!Directory.Exists(path))
        {
            return TakeStore.Find(path) is { } take ? [new(take)]
                : File.Exists(path) ? [new(RecordedInput.SetOf(path), IsNamed: true)]
                : throw new InvalidInputException($"The recording or folder '{path}' does not exist; check the path.");
        }

        var contents = FolderContents.Of(path);
        _skipped.AddRange(contents.Skipped);

        // Takes come first, so that they keep their names where an export of one lies beside them.
        return [.. contents.Takes.Select(take => new Source(take)),
            .. contents.Recordings.Select(input => new Source(input, IsNamed: false))];
    }

    private ImportedItem? Known(string fingerprint, string path) => _known.TryGetValue(fingerprint, out TakeFiles? take)
        ? new(ImportOutcome.Known, take,
            $"'{path}' is {(TakeStore.IsInTrash(take) ? "in the trash" : "there already")}, as {take.Name}.")
        : null;

    private ImportedItem Import(Source source, InlineProgress progress, CancellationToken cancel)
    {
        string path = source.Input.Paths[0];
        using AudioReader audio = source.Input.Open();
        if (!source.IsNamed && audio.Channels <= 2 && audio.Channels < (_job.Rig?.Inputs.Count ?? 3))
        {
            return new(ImportOutcome.Skipped, null,
                $"'{path}' is skipped, as it is {(audio.Channels == 1 ? "mono" : "stereo")}.");
        }

        var roles = ImportedTracks.Of(audio, _job);
        string fingerprint = roles.Fingerprint();
        if (Known(fingerprint, path) is { } known)
        {
            return roles.Field is null && !HasRigOfJob(known.Take!)
                ? known with { Warnings = ["It was imported with another rig; to use this one, make a new version."] }
                : known;
        }

        var import = new TakeImport(source.Input, roles, _job, progress, cancel);
        (TakeFiles take, IReadOnlyList<string> warnings) = import.Run(fingerprint);
        _known[fingerprint] = take;
        roles = import.HasReadTimecode ? roles : roles with { Timecode = null };
        string parts = audio.Parts > 1 ? $" in {audio.Parts} parts" : "";
        return new(ImportOutcome.Imported, take, FormattableString.Invariant(
            $"Imported '{path}'{parts} as {take.Name}: {audio.Seconds:0.0} s, {roles.Describe()}."))
        {
            Warnings = [.. warnings, .. LeftBeside(source.Input).Select(file =>
                $"'{file.Path}' was recorded with it, but is not in the take; keep that file if you need it.")],
        };
    }

    /// <summary>
    /// The mono and stereo files that ran together with a recording and are not among its tracks, such as a boom or a
    /// mix beside a poly file. Where there is no time stamp, the name must agree as well as the length.
    /// </summary>
    private IEnumerable<AudioSummary> LeftBeside(RecordedInput input)
    {
        string folder = Path.GetDirectoryName(input.Paths[0]) ?? "";
        if (!_monoAndStereoByFolder.TryGetValue(folder, out AudioSummary[]? files))
        {
            _monoAndStereoByFolder[folder] = files =
            [
                .. FolderTree.FilesIn(folder).Where(AudioReader.HasAudioExtension).Select(AudioSummary.Of)
                    .OfType<AudioSummary>().Where(file => file.Channels <= 2 && !TakeFiles.IsRendering(file.Path)),
            ];
        }

        return AudioSummary.Of(input.Paths[0]) is not { } own ? [] : files.Where(file => file.RunsBeside(own)
            && Path.GetFileName(file.Path) is var name
            && (own.StartSamples > 0 || IsNamedAfter(name, input.Name))
            && !input.Paths.Select(Path.GetFileName).Contains(name, StringComparer.OrdinalIgnoreCase));
    }

    /// <summary>"T1_Boom" and "ZOOM0001LR" are named after their recordings, but "T10" is not after "T1".</summary>
    private static bool IsNamedAfter(string file, string recording) =>
        file.StartsWith(recording, StringComparison.OrdinalIgnoreCase)
        && !(char.IsDigit(recording.LastOrDefault()) && char.IsDigit(file.ElementAtOrDefault(recording.Length)));

    /// <summary>Whether any version of a take has the job's capsules, mounted in the same way.</summary>
    private bool HasRigOfJob(TakeFiles files)
    {
        var take = TakeSummary.Read(files);
        return take.OnDisk.Versions.Select(version => take.MakingOf(version).Rig).Any(rig =>
            rig?.Mounting == _job.Rig!.Mounting && rig.Geometry.Microphones.SequenceEqual(_job.Rig.Geometry.Microphones)
            && rig.Geometry.Patterns.SequenceEqual(_job.Rig.Geometry.Patterns));
    }

    /// <summary>A take of our own comes as it is, with all its parts and versions.</summary>
    private ImportedItem Copy(TakeOnDisk take, InlineProgress progress, CancellationToken cancel)
    {
        StoredTake first = take.Described()[0].Stored;
        if (Known(FingerprintOf(first), take.Files.Stem) is { } known)
        {
            return known;
        }

        if (take.IsOpen)
        {
            throw new InvalidInputException(
                $"'{take.Files.Json}' is being recorded or was left open; {Remedies.StopOrRepair}.");
        }

        using var incoming = new IncomingTake(_job.Folder, take.Files.Part(1).Name);
        foreach ((int index, string path) in take.Paths.Index())
        {
            using var copy =
                OutputFile.Create(Path.Combine(incoming.Files.Folder, Path.GetFileName(path)), force: true);
            using FileStream original = InputFile.Open(path, "file");
            original.CopyToAsync(copy.Stream, cancel).GetAwaiter().GetResult();
            copy.Commit();
            progress.Report((index + 1.0) / take.Paths.Count);
        }

        TakeFiles named = incoming.Commit(first.Scene, Math.Max(1, first.Take));
        _known[FingerprintOf(first)] = named;
        return new(ImportOutcome.Imported, named, $"Copied the take '{take.Files.Stem}' as {named.Name}.")
        {
            Warnings = [.. take.Missing.Select(path => $"'{path}' is missing, so the copy lacks it too.")],
        };
    }

    /// <param name="IsNamed">Whether the user named it, and not just its folder.</param>
    private sealed record Source(RecordedInput Input, bool IsNamed, TakeOnDisk? Take = null)
    {
        public Source(TakeOnDisk take)
            : this(new(take.Files.Name, [take.Files.Json, .. take.Paths]), IsNamed: true, take)
        {
        }

        public long Bytes { get; } =
            Input.Paths.Sum(path => new FileInfo(path) is { Exists: true } file ? file.Length : 0);
    }
}
