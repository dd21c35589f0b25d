using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Formats.Recordings;

/// <summary>
/// A recording as people bring it: one file, a set of mono files, or one of our takes, whole or in parts.
/// </summary>
/// <param name="Name">Without a folder, track number or extension.</param>
/// <param name="Paths">The tracks of the first part, then those of the next. A take is named by its first part.</param>
/// <param name="Take">The take that it belongs to, whose JSON holds its rig.</param>
public sealed record RecordedInput(string Name, IReadOnlyList<string> Paths, TakeFiles? Take = null)
{
    /// <summary>What a path stands for: a take's JSON for its microphones, and one file for its whole set.</summary>
    public static RecordedInput Named(string path)
    {
        if (TakeFiles.Find(path) is not { } part)
        {
            return SetOf(path);
        }

        TakeOnDisk take = TakeStore.Open(part);
        return !take.HasMicrophones ? throw new InvalidInputException(
                $"{take.Files.Name} was imported as Ambisonics, so it has no microphones; "
                + FrontEnd.Says("use 'rtenc export' on it.", "export it as it is."))
            : TakeFiles.IsAudio(path) && !path.EndsWith(Path.GetFileName(part.Mics), StringComparison.OrdinalIgnoreCase)
                ? throw new InvalidInputException(
                    $"'{path}' is {(TakeFiles.IsRendering(path) ? "encoded already" : "not the rig")}; "
                    + $"give '{take.Files.Mics}' instead.")
            : new RecordedInput(take.Files.Name, [take.Files.Mics], take.Files);
    }

    /// <summary>A file that is no take's, with the other tracks and parts of its recording.</summary>
    public static RecordedInput SetOf(string path)
    {
        string first = SplitRecording.PartsOf(path)[0];
        var set = MonoFileSet.Find(first);
        IReadOnlyList<string>[] tracks =
            [.. (set?.Files.Select(file => file.Audio.Path) ?? [first]).Select(SplitRecording.PartsOf)];

        // Parts of a mono recording are numbered as tracks would be.
        tracks = [.. tracks.DistinctBy(parts => parts[0])];
        return new RecordedInput(
            set?.Name ?? Path.GetFileNameWithoutExtension(first),
            [.. tracks.SelectMany(parts => parts.Index()).OrderBy(each => each.Index).Select(each => each.Item)]);
    }

    /// <summary>All its channels. Files that ran together stand side by side, and parts end to end.</summary>
    /// <param name="leastChannels">How many the caller needs, which tells parts that have no time stamps.</param>
    public AudioReader Open(int? leastChannels = null) => Paths switch
    {
        [var only] when TakeFiles.Find(only) is { } take && RealPath.SameFile(only, take.Mics) =>
            TakeAudio.Open(take, part => part.Mics),
        [var only] => FfmpegAudio.OpenAny(only),
        _ when InParts(leastChannels) is [_, _, ..] parts =>
            AudioReader.Combine(parts, part => AudioReader.Open(part), readers => new JoinedReader(readers)),
        _ => AudioReader.Open(Paths, FfmpegAudio.OpenAny),
    };

    private string[][] InParts(int? leastChannels)
    {
        AudioSummary[] files = [.. Paths.Select(AudioSummary.Of).OfType<AudioSummary>()];
        if (files.Length < Paths.Count)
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
            && Paths.Zip(Paths.Skip(1)).All(pair => SplitRecording.IsNamedAfter(pair.First, pair.Second));
        return areParts ? [.. Paths.Select(path => new[] { path })] : [];
    }
}
