using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Engine.Offline;

/// <summary>
/// A recorder's own number for each channel of a recording, from its files' names or its iXML. They differ from the
/// channels' places wherever a track was not armed.
/// </summary>
internal sealed class RecorderTracks
{
    private readonly int[] _numbers;

    /// <summary>Each channel's file, if the numbers come from those.</summary>
    private readonly string[]? _files;

    private RecorderTracks(int[] numbers, string[]? files) => (_numbers, _files) = (numbers, files);

    public static RecorderTracks Of(AudioReader recording)
    {
        string[] files = [.. Enumerable.Range(0, recording.Channels).Select(recording.PathOf)];
        if (files[0] != files[^1] && MonoFileSet.Find(files[0]) is { } set)
        {
            int?[] named = [.. files.Select((path, channel) =>
                set.Files.FirstOrDefault(file => file.Audio.Path == path)?.Track
                    + channel - Array.IndexOf(files, path))];
            if (named.All(number => number is not null))
            {
                return new([.. named.Select(number => number!.Value)], files);
            }
        }

        IReadOnlyList<int> stated = recording.Metadata.TrackNumbers;
        return new([.. stated.Distinct().Count() == files.Length ? stated : Enumerable.Range(1, files.Length)], null);
    }

    /// <summary>The channel of each track, from 0.</summary>
    public int[] ChannelsOf(IReadOnlyList<int> tracks, string name)
    {
        foreach (int track in tracks)
        {
            if (!_numbers.Contains(track))
            {
                throw new InvalidInputException($"'{name}' has no track {track}; it has {List(_numbers)}.");
            }

            if (tracks.Count(other => other == track) > 1)
            {
                throw new InvalidInputException($"Track {track} is listed twice; each microphone has its own.");
            }
        }

        return [.. tracks.Select(track => Array.IndexOf(_numbers, track))];
    }

    /// <summary>Continues a sentence that suggests --inputs, where the recorder counts otherwise.</summary>
    public string Alternative(int microphones) => _numbers.SequenceEqual(Enumerable.Range(1, _numbers.Length))
        ? ""
        : $", or by the recorder's numbers ({List(_numbers)}) as in --tracks "
            + $"{string.Join(',', _numbers[..microphones])}";

    /// <summary>
    /// Why the channels that are used may not be the ones that were meant. Null if nothing suggests so.
    /// </summary>
    /// <param name="inputs">From 1. Null for all the channels.</param>
    public string? Doubt(IReadOnlyList<int>? inputs)
    {
        int[] channels = [.. inputs?.Select(input => input - 1) ?? Enumerable.Range(0, _numbers.Length)];
        int[] used = [.. channels.Select(channel => _numbers[channel])];
        string which = _files is null
            ? $"the recorder's tracks {List(used)}"
            : Wording.List(channels.Select(channel => Path.GetFileName(_files[channel])).Distinct());
        if (inputs is not null)
        {
            return used.SequenceEqual(inputs) || _numbers[0] == 0 ? null
                : $"--inputs counts the channels that are there, so the microphones are {which}; "
                    + $"for the recorder's own numbers, use --tracks {string.Join(',', inputs)}.";
        }

        int[] missing = [.. Enumerable.Range(used.Min(), used.Max() - used.Min()).Except(used)];
        return missing.Length == 0 || _files is null ? null
            : $"There is no file for track{(missing.Length > 1 ? "s" : "")} {List(missing)}, so the microphones are "
                + $"{which}; if that is right, say so with --tracks {string.Join(',', used)}.";
    }

    private static string List(IEnumerable<int> numbers) => Wording.Numbers(numbers.Select(number => number - 1));
}
