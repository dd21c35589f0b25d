using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Recordings;

/// <summary>
/// Which of a recording's tracks are a rig's microphones: by the user's word, or else by their roles.
/// </summary>
/// <param name="Inputs">The channel of each microphone, from 1.</param>
/// <param name="Numbers">The same by the recorder's own track numbers, in place of the inputs.</param>
public sealed record MicrophoneChoice(IReadOnlyList<int>? Inputs = null, IReadOnlyList<int>? Numbers = null)
{
    /// <summary>The cosine of 30°. The corners of a tetrahedron are 109° apart.</summary>
    private const double LeastAgreement = 0.866;

    public bool IsGiven => (Inputs ?? Numbers) is not null;

    public static void CheckCount(IReadOnlyList<int> inputs, int microphones, string what = "inputs")
    {
        if (inputs.Count != microphones)
        {
            throw new InvalidInputException(
                $"{inputs.Count} {what} are listed for a rig of {microphones} microphones; list one for each.");
        }
    }

    /// <summary>The tracks that their roles make the microphones. Null where the roles leave that open.</summary>
    public static Track[]? ByRole(TrackSheet sheet, int microphones) => new[]
    {
        sheet[TrackRole.Capsule],
        sheet.Tracks.Where(track => track.Role is TrackRole.Capsule or TrackRole.Unknown),
        sheet[TrackRole.Harmonic].Any() ? [] : sheet.Tracks,
    }.Select(tracks => tracks.ToArray()).FirstOrDefault(tracks => tracks.Length == microphones);

    /// <summary>One track for each microphone, in the rig's order.</summary>
    /// <param name="geometry">
    /// Before its mounting, to follow the names of capsules. Null if it is not known yet.
    /// </param>
    /// <param name="warn">Is told why they may not be the ones that were meant.</param>
    public Track[] From(TrackSheet sheet, int microphones, Rig? geometry, Action<string> warn)
    {
        Track[] chosen = Numbers is not null ? Listed(Numbers, "tracks", sheet.Numbered)
            : Inputs is not null && sheet.Tracks.Count >= microphones ? Listed(Inputs, "inputs", sheet.At)
            : ByRole(sheet, microphones) ?? throw Unclear(sheet, microphones);
        if (Numbers is null && NumberingDoubt(sheet, chosen) is { } doubt)
        {
            warn(doubt);
        }

        if (chosen.Where(track => track.Role is not (TrackRole.Capsule or TrackRole.Unknown)).ToArray() is [_, ..] odd)
        {
            warn($"{TrackSheet.List(odd)} of '{sheet.Name}' {(odd.Length > 1 ? "are" : "is")} encoded as the rig's, "
                + "though not named like its capsules; check that these are the microphones.");
        }

        return geometry is not null && chosen.All(track => TrackLabels.Corner(track.Name) is not null)
            ? InCornerOrder(chosen, geometry, sheet, warn)
            : chosen;

        Track[] Listed(IReadOnlyList<int> list, string what, Func<IEnumerable<int>, Track[]> find)
        {
            CheckCount(list, microphones, what);
            return find(list);
        }
    }

    private static InvalidInputException Unclear(TrackSheet sheet, int microphones)
    {
        (int channels, int[] numbers) = (sheet.Tracks.Count, [.. sheet.Tracks.Select(track => track.Number)]);
        if (sheet[TrackRole.Harmonic].ToArray() is [_, ..] harmonics && channels - harmonics.Length < microphones)
        {
            return new($"'{sheet.Name}' is Ambisonics already, with tracks named {TrackSheet.List(harmonics)}; "
                + $"give a recording of the microphones, or if these are they, say so with {Remedies.Inputs}.");
        }

        string names = sheet.Tracks.All(track => TrackLabels.IsBlank(track.Name))
            ? ""
            : $" ({TrackSheet.List(sheet.Tracks)})";
        string remedy = channels < microphones
            ? "give a recording with a channel for each"
            : $"say which they are, as in {Remedies.InputsAs(Enumerable.Range(1, microphones))}"
                + (!numbers.SequenceEqual(Enumerable.Range(1, channels))
                    && Remedies.TracksAs(numbers[..microphones]) is { } own
                        ? $", or by the recorder's numbers ({List(numbers)}) as in {own}"
                        : "");
        return new($"'{sheet.Name}' has {Wording.Count(channels, "channel")}{names}, "
            + $"but the rig has {microphones} microphones; {remedy}.");
    }

    /// <summary>The cosine of the angle from a capsule to a corner, seen from above if that has no height.</summary>
    private static double Agreement(Position capsule, Position corner)
    {
        capsule = corner.Z == 0 ? capsule with { Z = 0 } : capsule;
        return capsule.Dot(corner) / (capsule.Length * corner.Length);
    }

    private static string List(IEnumerable<int> numbers) => Wording.Numbers(numbers.Select(number => number - 1));

    private Track[] InCornerOrder(Track[] chosen, Rig geometry, TrackSheet sheet, Action<string> warn)
    {
        Position centre = geometry.Microphones.Aggregate((sum, place) => sum + place) * (1.0 / chosen.Length);
        Track[] named = [.. geometry.Microphones.SelectMany(place => chosen.Where(
            track => Agreement(place - centre, TrackLabels.Corner(track.Name)!.Value) > LeastAgreement).Take(1))
            .Distinct()];
        string names = $"The tracks of '{sheet.Name}' are named {TrackSheet.List(chosen)}";
        if (named.Length < chosen.Length)
        {
            warn($"{names}, which does not fit the rig, so they are taken in that order; check the rig.");
            return chosen;
        }

        if (!named.SequenceEqual(chosen))
        {
            warn(IsGiven
                ? $"{names}, but the rig's order is {TrackSheet.List(named)}; to follow the names, list no inputs."
                : $"{names}, so they are put in the rig's order; if the names are wrong, give "
                    + $"{Remedies.InputsAs(chosen.Select(track => track.Channel + 1))}.");
        }

        return IsGiven ? chosen : named;
    }

    /// <summary>Null unless the recorder's numbers suggest that other channels were meant.</summary>
    private string? NumberingDoubt(TrackSheet sheet, Track[] chosen)
    {
        const string Check = "check that these are the ones.";
        int[] used = [.. chosen.Select(track => track.Number)];
        string which = sheet.IsNumberedByFiles
            ? Wording.List(chosen.Select(track => Path.GetFileName(track.Path)).Distinct())
            : $"the recorder's tracks {List(used)}";
        if (Inputs is not null)
        {
            return used.SequenceEqual(Inputs) || sheet.Tracks[0].Number == 0 ? null
                : $"{Remedies.Inputs} counts the channels that are there, so the microphones are {which}; "
                    + (Remedies.TracksAs(Inputs) is { } own ? $"for the recorder's own numbers, use {own}." : Check);
        }

        int[] missing =
            [.. Enumerable.Range(used.Min(), used.Max() - used.Min()).Except(sheet.Tracks.Select(t => t.Number))];
        return missing.Length == 0 || !sheet.IsNumberedByFiles ? null
            : $"There is no file for track{(missing.Length > 1 ? "s" : "")} {List(missing)}, so the microphones are "
                + $"{which}; "
                + (Remedies.TracksAs(used) is { } list ? $"if that is right, say so with {list}." : Check);
    }
}
