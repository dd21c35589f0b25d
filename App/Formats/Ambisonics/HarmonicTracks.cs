using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Recordings;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Ambisonics;

/// <summary>Which tracks of a recording are its Ambisonics, in the order of their convention.</summary>
/// <param name="Channels">From 0.</param>
/// <param name="Convention">Null where the tracks are as they stand in a file, which then says what they are.</param>
internal sealed record HarmonicTracks(int[] Channels, AmbisonicConvention? Convention)
{
    /// <summary>X, Y and Z together have W's energy in AmbiX and twice that in FuMa. This lies between.</summary>
    private const double FuMaBalance = 1.41;

    /// <param name="inputs">The user's choice, from 1. Null goes by the tracks' roles.</param>
    /// <param name="source">Is warned of what has been assumed or left out.</param>
    public static HarmonicTracks Of(
        AudioReader source, TrackSheet sheet, IReadOnlyList<int>? inputs, AmbisonicConvention? chosen)
    {
        Track[] named = [.. sheet[TrackRole.Harmonic]];
        Track[] tracks = inputs is not null ? sheet.At(inputs)
            : named.Length > 0 ? WithUnnamedRest(named, sheet)
            : sheet.Tracks.Where(track => track.Role is not (TrackRole.Extra or TrackRole.Timecode)).ToArray()
                is { Length: >= 3 } others ? others
            : [.. sheet.Tracks];
        string letters = string.Concat(named.Select(track => TrackLabels.Harmonic(track.Name)?.Letter));
        bool isCustomary = FuMa.LettersByAcn.StartsWith(letters, StringComparison.Ordinal)
            || letters.SequenceEqual(FuMa.Letters.Where(letters.Contains));
        return inputs is not null || named.Length == 0 || (isCustomary && named[0].Path == named[^1].Path)
            ? new([.. tracks.Select(track => track.Channel)], null)
            : Sorted(source, sheet, named, chosen ?? source.Convention);
    }

    /// <summary>
    /// A file may name only its first four channels, or carry a head-locked pair after the last. A track with a name
    /// of its own is neither.
    /// </summary>
    private static Track[] WithUnnamedRest(Track[] named, TrackSheet sheet)
    {
        Track[] rest = [.. sheet.Tracks.Skip(named[^1].Channel + 1)];
        bool isHigherOrder = named[0].Channel == 0 && double.IsInteger(Math.Sqrt(sheet.Tracks.Count))
            && rest.All(track => TrackLabels.IsBlank(track.Name));
        bool isPair = rest is [_, _, ..] && TrackLabels.Harmonic(named[1].Name)?.Letter == 'Y'
            && rest[..2].All(track => TrackLabels.IsHeadLocked(track.Name) || (rest.Length == 2 && track.Name == ""));
        return [.. named, .. isHigherOrder ? rest : isPair ? rest[..2] : []];
    }

    /// <summary>Where the order of the tracks says nothing, as in a file for each, their levels have to.</summary>
    private static HarmonicTracks Sorted(
        AudioReader source, TrackSheet sheet, Track[] named, AmbisonicConvention? stated)
    {
        int[] In(string order) => [.. named.OrderBy(track => TrackLabels.Harmonic(track.Name) is { } harmonic
            ? order.IndexOf(harmonic.Letter)
            : order.Length).Select(track => track.Channel)];

        AmbisonicConvention convention = stated
            ?? (!double.IsInteger(Math.Sqrt(named.Length))
                || FirstOrderBalance.Measure(source.Select(In(FuMa.LettersByAcn))) > FuMaBalance
                    ? AmbisonicConvention.FuMa
                    : AmbisonicConvention.AmbiX);
        if (stated is null)
        {
            source.Warn($"The names of the tracks of '{sheet.Name}' give their order but not their gains, so by their "
                + $"levels they are read as {convention}; if that is wrong, say so with {Remedies.Convention}.");
        }

        return new(
            In(convention == AmbisonicConvention.FuMa ? FuMa.Letters : FuMa.LettersByAcn), convention);
    }
}
