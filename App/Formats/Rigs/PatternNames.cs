using RealtimeEncoder.Formats.Rigs.Import;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Rigs;

/// <summary>The names of first-order patterns, with the p of 1 − p + p·cos θ.</summary>
public static class PatternNames
{
    public const string Choices =
        "omni, subcardioid, cardioid, supercardioid, hypercardioid, figure-of-eight, or a number from 0 to 1";

    /// <summary>The first name of a value is the one that is written.</summary>
    private static readonly (string Name, double Gradient)[] Named =
    [
        ("omni", 0), ("subcardioid", 0.3), ("cardioid", 0.5), ("supercardioid", 0.63), ("hypercardioid", 0.75),
        ("figure-of-eight", 1), ("omnidirectional", 0), ("wide-cardioid", 0.3), ("figure-eight", 1), ("figure-8", 1),
        ("figure-of-8", 1), ("fig-8", 1), ("eight", 1), ("bidirectional", 1), ("dipole", 1),
    ];

    /// <summary>A name or a number from 0 to 1. Null for anything else.</summary>
    public static double? Find(string text) => Quantity.Parse(text) is { Value: >= 0 and <= 1, Unit: "" } number
        ? number.Value
        : Named.Where(named => Spelling.Same(named.Name, text)).Select(named => (double?)named.Gradient)
            .FirstOrDefault();

    /// <summary>The name, or else the number.</summary>
    public static string Of(double gradient) =>
        NameOf(gradient) ?? FormattableString.Invariant($"{gradient:0.###}");

    internal static string? NameOf(double gradient) => Named.FirstOrDefault(named => named.Gradient == gradient).Name;
}
