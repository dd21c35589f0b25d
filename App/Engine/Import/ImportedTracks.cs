using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Offline;
using RealtimeEncoder.Engine.Timecode;
using RealtimeEncoder.Formats;
using RealtimeEncoder.Formats.Ambisonics;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Recordings;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Engine.Import;

/// <summary>Where each track of a recording goes in its take.</summary>
/// <param name="Audio">All the tracks. Whoever opened it owns it.</param>
/// <param name="Main">The microphones in the rig's order, or the Ambisonic channels.</param>
/// <param name="Field">Those channels as AmbiX. Null for microphones.</param>
internal sealed record ImportedTracks(
    AudioReader Audio, Track[] Main, AmbisonicReader? Field, Track[] Extras, Track? Timecode)
{
    /// <summary>The fingerprint hashes this many excerpts of this length, so that it takes no time.</summary>
    private const int Probes = 8, ProbeFrames = 1024;

    public static ImportedTracks Of(AudioReader audio, ImportJob job)
    {
        MicrophoneFiles.CheckRate(audio);
        if (audio.Frames == 0)
        {
            throw new InvalidInputException($"'{audio.Paths[0]}' holds no audio; check that it was copied whole.");
        }

        var sheet = TrackSheet.Of(audio);
        bool isAmbisonics = IsAmbisonics(audio, sheet, job);

        // What the user says of the rig's files does not concern the odd file of Ambisonics among them.
        int widest = (job.ExtraInputs ?? []).Append(job.LtcInput ?? 0).Max();
        job = isAmbisonics && job.Rig is not null && audio.Channels < widest
            ? job with { ExtraInputs = null, LtcInput = null }
            : job;
        int? ltc = job.LtcInput ?? FindTimecode(audio, sheet, job);
        sheet = sheet.With(TrackRole.Extra, job.ExtraInputs ?? [])
            .With(TrackRole.Timecode, ltc is { } found ? [found] : []);
        AmbisonicReader? field = isAmbisonics ? OpenField(audio, sheet, job) : null;
        Track[] main = field is not null
            ? [.. field.SourceChannels.Select(channel => sheet.Tracks[channel])]
            : job.Channels.From(sheet, job.Rig!.Inputs.Count, job.Rig.Geometry, audio.Warn);
        Track? timecode = ltc is { } input ? sheet.Tracks[input - 1] : null;

        // The card may be erased after this, so a track is left behind only if it proves to be timecode.
        Track[] used = ltc is not null && RecordedTimecode.EndsOn(audio, ltc.Value) ? [.. main, timecode!] : main;
        Track[] extras = job.ExtraInputs is { } listed ? sheet.At(listed) : [.. sheet.Tracks.Except(used)];
        return main.FirstOrDefault(track => track == timecode || extras.Contains(track)) is { } twice
            ? throw new InvalidInputException($"Input {twice.Channel + 1} of '{sheet.Name}' is in use already; give "
                + "each extra track and the timecode an input that the rig leaves spare.")
            : new(audio, main, field, extras, timecode);
    }

    /// <summary>Tells the same sound, read in the same way, wherever its card is and whatever its slate says.</summary>
    public string Fingerprint()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        static string Channels(IEnumerable<Track> tracks) => string.Join(',', tracks.Select(track => track.Channel));
        hash.AppendData(Encoding.UTF8.GetBytes(FormattableString.Invariant(
            $"{Path.GetFileName(Audio.Paths[0]).ToUpperInvariant()} {Audio.SampleRate} {Audio.Frames} ")
            + FormattableString.Invariant(
                $"{Field?.SourceConvention} {Channels(Main)} {Channels(Extras)} {Timecode?.Channel}")));
        float[] samples = new float[ProbeFrames * Audio.Channels];
        for (int probe = 0; probe < Probes; probe++)
        {
            Audio.Position = Audio.Frames * probe / Probes;
            hash.AppendData(MemoryMarshal.AsBytes(samples.AsSpan(0, Audio.Read(samples) * Audio.Channels)));
        }

        Audio.Position = 0;
        return Convert.ToHexStringLower(hash.GetHashAndReset().AsSpan(0, 16));
    }

    /// <summary>As in "microphones on 1 to 5, Boom, timecode on 7".</summary>
    public string Describe()
    {
        int[] channels = [.. Main.Select(track => track.Channel)];
        string places = channels.SequenceEqual(Enumerable.Range(channels[0], channels.Length))
            ? $"{channels[0] + 1} to {channels[^1] + 1}"
            : Wording.Numbers(channels);
        string?[] facts =
        [
            $"{Field?.SourceConvention.ToString() ?? "microphones"} on {places}",
            Extras.Length > 0 ? TrackSheet.List(Extras) : null,
            Timecode is null ? null : $"timecode on {Timecode.Channel + 1}",
        ];
        return string.Join(", ", facts.OfType<string>());
    }

    /// <summary>With a rig, its microphones come first wherever a recording has both.</summary>
    private static bool IsAmbisonics(AudioReader audio, TrackSheet sheet, ImportJob job)
    {
        int microphones = job.Rig?.Inputs.Count ?? 0, harmonics = sheet[TrackRole.Harmonic].Count();
        bool hasConvention = audio.Convention is not null || AudioReader.HasFuMaExtension(audio.Paths[0]);
        return job.Rig is null
            || (hasConvention && !sheet[TrackRole.Capsule].Any())
            || (harmonics > 0 && audio.Channels - harmonics < microphones)
            || (audio.Channels == 4 && microphones > 4 && !sheet[TrackRole.Capsule].Any());
    }

    private static int? FindTimecode(AudioReader audio, TrackSheet sheet, ImportJob job) => sheet.Tracks
        .Where(track => track.Role == TrackRole.Timecode
            || (track.Role != TrackRole.Harmonic && audio.Channels > (job.Rig?.Inputs.Count ?? 4)))
        .OrderByDescending(track => track.Role == TrackRole.Timecode).ThenByDescending(track => track.Channel)
        .Select(track => (int?)track.Channel + 1).FirstOrDefault(input => RecordedTimecode.IsOn(audio, input!.Value));

    /// <summary>
    /// A take is for keeps, so what an export would only warn of is refused unless the user has spoken.
    /// </summary>
    private static AmbisonicReader OpenField(AudioReader audio, TrackSheet sheet, ImportJob job)
    {
        IReadOnlyList<int>? inputs = job.Rig is not null ? null
            : job.Channels.Numbers is { } numbers ? [.. sheet.Numbered(numbers).Select(track => track.Channel + 1)]
            : job.Channels.Inputs;
        bool isDeclared = job.Convention is not null || audio.Convention is not null || sheet[TrackRole.Harmonic].Any()
            || AudioReader.HasFuMaExtension(audio.Paths[0]);
        var unclear = new InvalidInputException(
            $"'{sheet.Name}' has {Wording.Count(audio.Channels, "channel")} that "
            + (job.Rig is null
                ? "do not look like AmbiX; for microphones give their rig with "
                    + $"{FrontEnd.Says("--rig", "the 'Rig' list")}, and for Ambisonics {Remedies.Convention}."
                : $"look neither like AmbiX nor like the rig's {job.Rig.Inputs.Count} microphones; check the rig."));
        int candidates = inputs?.Count ?? sheet.Tracks.Count(track => track.Role == TrackRole.Unknown);
        if (!isDeclared && (candidates < 4 || !double.IsInteger(Math.Sqrt(candidates))))
        {
            throw unclear;
        }

        var field = AmbisonicReader.Of(audio, sheet, job.Convention, inputs);
        if (!isDeclared && job.Rig is not null)
        {
            field.Warn($"'{sheet.Name}' has too few channels for the rig and does not say what they are, so they are "
                + "taken for AmbiX; if they are microphones, import it again with their rig.");
        }

        if (field.IsAboveThirdOrder)
        {
            field.Warn($"The take holds only the first three orders of '{sheet.Name}'; keep that file for the others.");
        }

        return isDeclared || !field.IsInDoubt ? field : throw unclear;
    }
}
