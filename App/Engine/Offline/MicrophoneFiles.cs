using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Offline;

/// <summary>Opens recorded microphones as one reader, with one channel for each microphone of a rig.</summary>
public static class MicrophoneFiles
{
    /// <param name="inputs">The channel of each microphone, from 1. Null if there must be no other channels.</param>
    /// <param name="tracks">The same by the recorder's own track numbers, in place of the inputs.</param>
    public static AudioReader Open(
        IReadOnlyList<string> paths, IReadOnlyList<int>? inputs, int microphones, IReadOnlyList<int>? tracks = null) =>
        AudioReader.Combine(
            [paths],
            _ => OpenAll(paths, inputs?.Max() ?? microphones),
            readers => Choose(readers[0], paths, inputs, microphones, tracks));

    internal static void CheckCount(IReadOnlyList<int> inputs, int microphones, string what = "inputs")
    {
        if (inputs.Count != microphones)
        {
            throw new InvalidInputException(
                $"{inputs.Count} {what} are listed for a rig of {microphones} microphones; list one for each.");
        }
    }

    /// <summary>Files that ran together stand side by side, and parts that follow each other end to end.</summary>
    /// <param name="leastChannels">How many the caller needs, which tells parts that have no time stamps.</param>
    internal static AudioReader OpenAll(IReadOnlyList<string> paths, int? leastChannels)
    {
        if (paths is [var only] && TakeFiles.Find(only) is { } take && RealPath.SameFile(only, take.Mics))
        {
            return TakeAudio.Open(take, part => part.Mics);
        }

        return InParts(paths, leastChannels) is [_, _, ..] parts
            ? AudioReader.Combine(parts, AudioReader.Open, readers => new JoinedReader(readers))
            : AudioReader.Open(paths);
    }

    private static string[][] InParts(IReadOnlyList<string> paths, int? leastChannels)
    {
        AudioSummary[] files = [.. paths.Count > 1 ? paths.Select(AudioSummary.Of).OfType<AudioSummary>() : []];
        if (files.Length < paths.Count)
        {
            return [];
        }

        AudioSummary[][] stamped = [.. files.GroupBy(file => file.StartSamples).Select(part => part.ToArray())];
        if (stamped.Length > 1 && stamped.Zip(stamped.Skip(1)).All(pair => pair.First.Length == pair.Second.Length
            && pair.First.Zip(pair.Second).All(track => track.Second.Follows(track.First))))
        {
            return [.. stamped.Select(part => part.Select(file => file.Path).ToArray())];
        }

        // Side by side, all but the first of these would go unused.
        bool areParts = files.All(file => file.Channels >= leastChannels && file.StartSamples is null or 0)
            && paths.Zip(paths.Skip(1)).All(pair => SplitRecording.IsNamedAfter(pair.First, pair.Second));
        return areParts ? [.. paths.Select(path => new[] { path })] : [];
    }

    private static AudioReader Choose(
        AudioReader all,
        IReadOnlyList<string> paths,
        IReadOnlyList<int>? inputs,
        int microphones,
        IReadOnlyList<int>? tracks)
    {
        string name = paths.Count == 1 ? paths[0] : $"{paths[0]} to {Path.GetFileName(paths[^1])}";
        if (all.Convention is not null)
        {
            throw new InvalidInputException($"'{name}' is Ambisonics already; give a recording of the microphones.");
        }

        var numbers = RecorderTracks.Of(all);
        if (tracks is not null)
        {
            CheckCount(tracks, microphones, "tracks");
            return all.Select(numbers.ChannelsOf(tracks, name));
        }

        if (all.Channels < microphones || (inputs is null && all.Channels > microphones))
        {
            string remedy = all.Channels < microphones
                ? "give a recording with a channel for each"
                : $"say which they are, as in --inputs {string.Join(',', Enumerable.Range(1, microphones))}"
                    + numbers.Alternative(microphones);
            throw new InvalidInputException(
                $"'{name}' has {all.Channels} channel{(all.Channels == 1 ? "" : "s")}, " +
                $"but the rig has {microphones} microphones; {remedy}.");
        }

        if (inputs is not null)
        {
            CheckCount(inputs, microphones);
            ChannelList.Check(inputs, "input", name, all.Channels);
        }

        if (numbers.Doubt(inputs) is { } doubt)
        {
            all.Warn(doubt);
        }

        return inputs is null ? all : all.Select([.. inputs.Select(channel => channel - 1)]);
    }
}
