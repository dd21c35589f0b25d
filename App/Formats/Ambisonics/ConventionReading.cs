using System.Text.RegularExpressions;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Recordings;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Ambisonics;

/// <summary>
/// Which convention a file is read in: the user's word, or else its header's, its track names' or its extension's, or
/// else AmbiX.
/// </summary>
/// <param name="Stated">What the file says of itself, with where it says so, the most binding first.</param>
internal sealed partial record ConventionReading(
    AmbisonicConvention Convention, bool IsChosen, IReadOnlyList<(string Place, AmbisonicConvention Says)> Stated)
{
    public static ConventionReading Of(AudioReader source, AmbisonicConvention? chosen)
    {
        bool isAmb = AudioReader.HasFuMaExtension(source.Paths[0]);
        string letters = string.Concat(
            source.Metadata.TrackNames.Take(4).Select(name => TrackLabels.Harmonic(name)?.Letter));
        (string Place, AmbisonicConvention? Says)[] places =
        [
            ("header", source.Convention),
            ("track names", letters switch
            {
                "WXY" or "WXYZ" or "WXYU" => AmbisonicConvention.FuMa,

                // N3D has its channels in the same order.
                "WYZX" => (chosen ?? source.Convention) == AmbisonicConvention.N3D
                    ? AmbisonicConvention.N3D
                    : AmbisonicConvention.AmbiX,
                _ => null,
            }),
            ("extension", isAmb ? AmbisonicConvention.FuMa : null),
        ];
        (string, AmbisonicConvention Says)[] stated =
            [.. places.Where(place => place.Says is not null).Select(place => (place.Place, place.Says!.Value))];
        return new(chosen ?? stated.Select(place => place.Says).FirstOrDefault(), chosen is not null, stated);
    }

    /// <summary>Whatever speaks against this reading, in sentences for the user.</summary>
    public IEnumerable<string> Doubts(AudioReader source)
    {
        string taken = $"'{source.Paths[0]}' is read as {Convention}, but";
        foreach ((string place, AmbisonicConvention says) in Stated.Where(place => place.Says != Convention).Take(1))
        {
            yield return $"{taken} by its {place} it is {says}; if so, use {Choice(says)}.";
        }

        if (!IsChosen && Stated.Count == 0)
        {
            if (source.Metadata.TrackNames.Take(4).Count(OtherSignal().IsMatch) >= 3)
            {
                yield return $"{taken} its tracks are named like loudspeakers or capsules; check what it holds.";
            }
            else if (source.ChannelMask != 0)
            {
                yield return $"{taken} its header gives its channels to loudspeakers. Some programs mark AmbiX so too; "
                    + $"if it is that, say so with {Choice(AmbisonicConvention.AmbiX)}.";
            }
        }

        // Our own files are what they say, though a standing wave, a rig's noise or a plug-in may upset their balance.
        bool isOurs = (Convention, source.Metadata.TrackNames) switch
        {
            (AmbisonicConvention.AmbiX, ["ACN0 W", ..]) => true,
            (AmbisonicConvention.FuMa, ["W", "X", "Y", "Z", ..]) => source.Convention == Convention
                && source.Metadata.Originator?.StartsWith(nameof(RealtimeEncoder), StringComparison.Ordinal) == true,
            _ => false,
        };
        if (!isOurs && FirstOrderBalance.Measure(source) is { } balance && Likely(balance) is var likely
            && likely != Convention)
        {
            yield return likely is { } other
                ? $"{taken} its levels are those of {other}; if it is that, use {Choice(other)}."
                : $"{taken} its first channel is far too weak to be W; check that it is Ambisonics.";
        }
    }

    /// <summary>How the user asks for a convention.</summary>
    private static string Choice(AmbisonicConvention convention) => FrontEnd.Says(
        $"--convention {convention.ToString().ToLowerInvariant()}",
        $"the rig '{Remedies.NoRig(convention.ToString())}'");

    /// <summary>What X, Y and Z together hold in a file of a convention, as a multiple of W's energy.</summary>
    private static double BalanceOf(AmbisonicConvention convention) => convention switch
    {
        AmbisonicConvention.FuMa => 2,
        AmbisonicConvention.N3D => 3,
        _ => 1,
    };

    /// <summary>The convention whose balance is the nearest, unless the present one is near enough.</summary>
    private AmbisonicConvention? Likely(double balance) =>
        balance < 0.7 || balance / BalanceOf(Convention) is > 0.7 and < 1.4 ? Convention
        : balance > 6 ? null
        : Enum.GetValues<AmbisonicConvention>().MinBy(other => Math.Abs(Math.Log(balance / BalanceOf(other))));

    [GeneratedRegex(
        "^(?:[FB]?[LR][SUD]?|[LR][FB][UD]?|S[LR]|C|LFE|left|right|cent(?:re|er))$", RegexOptions.IgnoreCase)]
    private static partial Regex OtherSignal();
}
