using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace RealtimeEncoder.Formats.Rigs.Import;

/// <summary>A number as people type it, and the unit after it in lower case, if any: "−3,5 cm", "45°".</summary>
public readonly partial record struct Quantity(double Value, string Unit)
{
    /// <summary>Null if the text is anything else. No coordinate reaches 1,000, so a comma is a decimal mark.</summary>
    public static Quantity? Parse(string text)
    {
        string plain = string.Concat(text.EnumerateRunes().Select(Plain)).Trim();
        Match match = Typed().Match(plain);
        string number = match.Groups["sign"].Value + match.Groups["number"].Value.Replace(',', '.');
        string unit = match.Groups["unit"].Value.ToLowerInvariant();
        return double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) && (unit.Length == 0 || IsUnit(unit))
            ? new Quantity(value, unit)
            : null;
    }

    public static bool IsUnit(string text) => LengthUnits.Find(text) is not null || DegreesPer(text) is not null;

    /// <summary>The size of a unit of angle, or null if the text is none.</summary>
    public static double? DegreesPer(string unit) => unit switch
    {
        "°" or "º" or "deg" or "degree" or "degrees" => 1,
        "rad" or "radian" or "radians" => 180 / Math.PI,
        _ => null,
    };

    /// <summary>Undoes what word processors and other scripts' keyboards do to signs and digits.</summary>
    private static string Plain(Rune rune) => rune.Value switch
    {
        '−' or '–' or '‐' or '‑' or '－' => "-",
        '．' or '٫' => ".",
        _ when Rune.IsDigit(rune) => Rune.GetNumericValue(rune).ToString(CultureInfo.InvariantCulture),
        _ when Rune.GetUnicodeCategory(rune) == UnicodeCategory.Format => "",
        _ => rune.ToString(),
    };

    // A spreadsheet puts an apostrophe before a number that it is to keep as text.
    [GeneratedRegex(
        @"^'?(?<sign>[-+]?)\s?(?<number>([0-9]+([.,][0-9]+|\.)?|[.,][0-9]+)([eE][-+]?[0-9]+)?)"
        + @"\s?(?<unit>[\p{L}°]*)$")]
    private static partial Regex Typed();
}
