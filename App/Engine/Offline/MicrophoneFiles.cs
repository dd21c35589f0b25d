using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Engine.Timecode;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Recordings;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Engine.Offline;

/// <summary>Opens recorded microphones as one reader, with one channel for each microphone of a rig.</summary>
public static class MicrophoneFiles
{
    /// <summary>The input of a job, stamped with the code on its timecode track if it has one.</summary>
    public static AudioReader Open(EncodeJob job) => Open(
        job.InputPaths, new(job.Inputs, job.Tracks), job.Rig.Inputs.Count, job.Rig.Geometry, job.LtcInput);

    /// <param name="inputs">The channel of each microphone, from 1. Null goes by the tracks' roles.</param>
    /// <param name="geometry">
    /// Before its mounting, to follow the names of capsules. Null if it is not known yet.
    /// </param>
    public static AudioReader Open(
        IReadOnlyList<string> paths, IReadOnlyList<int>? inputs, int microphones, Rig? geometry = null) =>
        Open(paths, new MicrophoneChoice(inputs), microphones, geometry, ltcInput: null);

    internal static void CheckRate(AudioReader recording)
    {
        if (recording.SampleRate is < StftLayout.MinSampleRate or > StftLayout.MaxSampleRate)
        {
            throw new InvalidInputException($"'{recording.Paths[0]}' has a sample rate of {recording.SampleRate} Hz; "
                + $"resample it to between {StftLayout.MinSampleRate} and {StftLayout.MaxSampleRate} Hz.");
        }
    }

    private static AudioReader Open(
        IReadOnlyList<string> paths, MicrophoneChoice choice, int microphones, Rig? geometry, int? ltcInput) =>
        AudioReader.Combine(
            [new RecordedInput("", paths)],
            input => input.Open(choice.Inputs?.Max() ?? microphones),
            opened => Choose(opened[0], choice, microphones, geometry, ltcInput));

    private static AudioReader Choose(
        AudioReader all, MicrophoneChoice choice, int microphones, Rig? geometry, int? ltcInput)
    {
        TrackSheet sheet = TrackSheet.Of(all).With(TrackRole.Timecode, ltcInput is { } given ? [given] : []);
        if (all.Convention is not null && !sheet[TrackRole.Capsule].Any())
        {
            throw new InvalidInputException(
                $"'{sheet.Name}' is Ambisonics already; give a recording of the microphones.");
        }

        Track[] tracks = choice.From(sheet, microphones, geometry, all.Warn);
        Track[] rest = [.. sheet.Tracks.Except(tracks).Where(track => track.Channel + 1 != ltcInput)];
        CheckRate(all);
        if (!choice.IsGiven && rest.Length > 0)
        {
            all.Warn($"By their names, {TrackSheet.List(tracks)} of '{sheet.Name}' are the microphones, and not "
                + $"{TrackSheet.List(rest)}; if that is wrong, say which with {Remedies.Inputs}.");
        }

        if (ltcInput is { } input)
        {
            _ = RecordedTimecode.Stamp(all, input);
        }

        return tracks.SequenceEqual(sheet.Tracks) ? all : all.Select([.. tracks.Select(track => track.Channel)]);
    }
}
