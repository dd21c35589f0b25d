namespace RealtimeEncoder.Formats.Rigs.Import;

public enum LengthUnit
{
    Metres,
    Centimetres,
    Millimetres,
    Inches,
}

public static class LengthUnits
{
    /// <summary>The unit that a symbol or a name stands for, or null.</summary>
    public static LengthUnit? Find(string text) => text.Trim().ToLowerInvariant() switch
    {
        "m" or "metre" or "metres" or "meter" or "meters" => LengthUnit.Metres,
        "cm" or "centimetre" or "centimetres" or "centimeter" or "centimeters" => LengthUnit.Centimetres,
        "mm" or "millimetre" or "millimetres" or "millimeter" or "millimeters" => LengthUnit.Millimetres,
        "in" or "inch" or "inches" => LengthUnit.Inches,
        _ => null,
    };

    public static string Symbol(this LengthUnit unit) => unit switch
    {
        LengthUnit.Metres => "m",
        LengthUnit.Centimetres => "cm",
        LengthUnit.Millimetres => "mm",
        _ => "in",
    };

    public static double ToMetres(this LengthUnit unit, double length) => length * unit switch
    {
        LengthUnit.Metres => 1,
        LengthUnit.Centimetres => 0.01,
        LengthUnit.Millimetres => 0.001,
        _ => 0.0254,
    };
}
