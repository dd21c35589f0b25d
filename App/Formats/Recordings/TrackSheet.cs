using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Recordings;

public enum TrackRole
{
    /// <summary>Nothing says what it is.</summary>
    Unknown,

    /// <summary>A microphone of the rig.</summary>
    Capsule,

    /// <summary>A channel of Ambisonics.</summary>
    Harmonic,

    /// <summary>A boom, a lavalier or a mix.</summary>
    Extra,

    /// <summary>Linear timecode.</summary>
    Timecode,
}

/// <summary>One channel of a recording.</summary>
/// <param name="Channel">Its place among those that are there, from 0.</param>
/// <param name="Number">The recorder's own, which differs from the place wherever a track was not armed.</param>
/// <param name="Name">From its file's header or name. Empty if it has none.</param>
/// <param name="Path">The file that it begins in.</param>
public sealed record Track(int Channel, int Number, string Name, string Path, TrackRole Role);

/// <summary>What is on each track of a recording. Every command that reads one goes by this.</summary>
public sealed class TrackSheet
{
    private TrackSheet(IReadOnlyList<Track> tracks, bool isNumberedByFiles) =>
        (Tracks, IsNumberedByFiles) = (tracks, isNumberedByFiles);

    public IReadOnlyList<Track> Tracks { get; }

    /// <summary>Whether the numbers come from the names of several files.</summary>
    public bool IsNumberedByFiles { get; }

    /// <summary>The recording, for messages: its file, or its first and last.</summary>
    public string Name => Tracks[0].Path == Tracks[^1].Path
        ? Tracks[0].Path
        : $"{Tracks[0].Path} to {Path.GetFileName(Tracks[^1].Path)}";

    public IEnumerable<Track> this[TrackRole role] => Tracks.Where(track => track.Role == role);

    public static TrackSheet Of(AudioReader recording)
    {
        string[] files = [.. Enumerable.Range(0, recording.Channels).Select(recording.PathOf)];
        string[] names = [.. files.Select((path, channel) => NameOf(
            recording.Metadata.TrackNames.ElementAtOrDefault(channel) ?? "",
            files.Length > 1 && files.Count(other => other == path) == 1 ? path : null))];
        int[]? byFiles = NumbersOfFiles(files);
        IReadOnlyList<int> stated = recording.Metadata.TrackNumbers;
        int[] numbers = byFiles
            ?? [.. stated.Distinct().Count() == files.Length ? stated : Enumerable.Range(1, files.Length)];
        HashSet<int> harmonics = [.. HarmonicsAmong(names)];
        return new(
            [.. names.Select((name, channel) => new Track(channel, numbers[channel], name, files[channel],
                harmonics.Contains(channel) ? TrackRole.Harmonic : TrackLabels.RoleOf(name)))],
            byFiles is not null);
    }

    /// <summary>"Boom and Lav", with the channel's number for a track that has no name.</summary>
    public static string List(IEnumerable<Track> tracks) =>
        Wording.List(tracks.Select(track => track.Name.Length > 0 ? track.Name : $"channel {track.Channel + 1}"));

    /// <summary>The tracks at some places, counted from 1. Refuses one that is absent or listed twice.</summary>
    public Track[] At(IEnumerable<int> inputs) => Listed(inputs, "input", input => Tracks.ElementAtOrDefault(input - 1)
        ?? throw new InvalidInputException($"'{Name}' has {Wording.Count(Tracks.Count, "input")}, "
            + $"so there is no input {input}; choose inputs from 1 to {Tracks.Count}."));

    /// <summary>The same by the recorder's own numbers.</summary>
    public Track[] Numbered(IEnumerable<int> numbers) =>
        Listed(numbers, "track", number => Tracks.FirstOrDefault(track => track.Number == number)
            ?? throw new InvalidInputException(
                $"'{Name}' has no track {number}; "
                + $"it has {Wording.Numbers(Tracks.Select(track => track.Number - 1))}."));

    /// <summary>The sheet with what the user says, or the sound shows, of the tracks at some places, from 1.</summary>
    public TrackSheet With(TrackRole role, IEnumerable<int> inputs)
    {
        Track[] known = At(inputs);
        return new([.. Tracks.Select(track => known.Contains(track) ? track with { Role = role } : track)],
            IsNumberedByFiles);
    }

    private static Track[] Listed(IEnumerable<int> list, string kind, Func<int, Track> find) =>
        list.CountBy(item => item).FirstOrDefault(item => item.Value > 1) is { Value: > 1, Key: var twice }
            ? throw new InvalidInputException($"The {kind} {twice} is listed twice; list each {kind} once.")
            : [.. list.Select(find)];

    /// <param name="monoFile">The track's file, if it is one of several and holds this track alone.</param>
    private static string NameOf(string stated, string? monoFile) =>
        monoFile is not null && TrackLabels.IsBlank(stated) && MonoFileSet.LabelOf(monoFile) is { } label
            ? label
            : stated;

    private static int[]? NumbersOfFiles(string[] files)
    {
        if (files[0] == files[^1] || MonoFileSet.Find(files[0]) is not { } set)
        {
            return null;
        }

        int?[] numbers = [.. files.Select((path, channel) =>
            set.Files.FirstOrDefault(file => file.Audio.Path == path)?.Track + channel - Array.IndexOf(files, path))];
        return numbers.All(number => number is not null) ? [.. numbers.OfType<int>()] : null;
    }

    /// <summary>The channels of the largest whole set of harmonics whose names have one stem.</summary>
    private static IEnumerable<int> HarmonicsAmong(string[] names) =>
        names.Count(TrackLabels.IsAcn) >= 4 ? names.Index().Where(n => TrackLabels.IsAcn(n.Item)).Select(n => n.Index)
        : (
            from set in FuMa.Sets
            from stem in names.Select(TrackLabels.Harmonic).Select(harmonic => harmonic?.Stem).Distinct()
            let channels = set.Select(letter => Array.FindIndex(
                names, name => TrackLabels.Harmonic(name) is { } harmonic && harmonic == (letter, stem))).ToArray()
            where !channels.Contains(-1)
            select channels
        ).FirstOrDefault() ?? [];
}
