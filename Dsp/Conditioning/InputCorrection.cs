namespace RealtimeEncoder.Dsp.Conditioning;

/// <summary>What makes one input match the others.</summary>
/// <param name="TrimDb">A gain at all frequencies.</param>
/// <param name="Inverted">Whether the polarity is to be reversed.</param>
public sealed record InputCorrection(double TrimDb = 0, bool Inverted = false)
{
    internal const double MaxTrimDb = 40, MaxResponseDb = 12;

    /// <summary>A further gain for each octave band, from the lowest up, or none.</summary>
    public IReadOnlyList<double> ResponseDb { get; init; } = [];

    internal static double Gain(double trimDb, bool inverted) => (inverted ? -1 : 1) * Math.Pow(10, trimDb / 20);
}
