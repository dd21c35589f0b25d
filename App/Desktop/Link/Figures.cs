using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Rigs.Import;

namespace RealtimeEncoder.Desktop.Link;

/// <summary>Numbers as the window shows and reads them.</summary>
internal static class Figures
{
    /// <summary>A length of time to plan with: "41 h 12 min".</summary>
    public static string Span(double seconds) => seconds switch
    {
        < 120 => $"{(int)seconds} s",
        < 3600 => $"{(int)(seconds / 60)} min",
        < 100 * 3600 => $"{(int)(seconds / 3600)} h {(int)(seconds / 60) % 60} min",
        _ => $"{seconds / 3600:0} h",
    };

    public static string Decibels(double db) => $"{db:+0.0;−0.0;0.0} dB";

    public static string Degrees(double degrees) => $"{degrees:0;−0;0}°";

    public static string Rate(int hz) => $"{hz / 1000.0:0.##} kHz";

    /// <summary>A length that was typed in centimetres, or with a unit of its own.</summary>
    public static double ReadMetres(string typed, string name) => Quantity.Parse(typed) is { } length
        ? Math.Round((LengthUnits.Find(length.Unit) ?? LengthUnit.Centimetres).ToMetres(length.Value), 9)
        : throw new InvalidInputException($"The {name} is not a number; give it in centimetres, as in 4.2.");
}
