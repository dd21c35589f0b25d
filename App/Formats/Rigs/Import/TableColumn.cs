using System.Text.RegularExpressions;

namespace RealtimeEncoder.Formats.Rigs.Import;

internal enum ColumnRole
{
    X,
    Y,
    Z,
    Azimuth,
    Elevation,

    /// <summary>The angle down from the top.</summary>
    Colatitude,
    Radius,
    Pattern,
    Channel,
}

/// <summary>What a column of a table holds, and the unit that its heading states, if any.</summary>
internal sealed partial record TableColumn(int Index, ColumnRole Role, string Unit = "")
{
    /// <summary>The column that a heading such as "X (cm)" or "azimuth_deg" announces, or null.</summary>
    public static TableColumn? FromHeading(string heading, int index)
    {
        string[] words = [.. Words().Matches(heading).Select(word => word.Value.ToLowerInvariant())];

        // The last, as in "x in cm". "rad" is a unit after an angle's name, and the radius on its own.
        string unit = words.Skip(1).LastOrDefault(Quantity.IsUnit) ?? "";
        ColumnRole[] roles = [.. words.Where(word => word != unit).Select(RoleOf).OfType<ColumnRole>().Order()];
        return roles is [var role, ..] ? new TableColumn(index, role, unit) : null;
    }

    private static ColumnRole? RoleOf(string word) => word switch
    {
        "x" => ColumnRole.X,
        "y" => ColumnRole.Y,
        "z" => ColumnRole.Z,
        "az" or "azi" or "azim" or "azimut" or "azimuth" => ColumnRole.Azimuth,
        "el" or "ele" or "elev" or "elevation" => ColumnRole.Elevation,
        "colatitude" or "inclination" or "zenith" => ColumnRole.Colatitude,
        "r" or "rad" or "radius" or "dist" or "distance" => ColumnRole.Radius,
        "pattern" or "polar" or "directivity" => ColumnRole.Pattern,
        "ch" or "channel" or "input" or "mic" or "microphone" or "capsule" => ColumnRole.Channel,
        _ => null,
    };

    // Also splits "posX" and "radiusMm".
    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|°")]
    private static partial Regex Words();
}
