namespace RealtimeEncoder.Dsp.Conditioning;

/// <summary>What makes one input match the others.</summary>
/// <param name="TrimDb">A gain at all frequencies.</param>
/// <param name="Inverted">Whether the polarity is to be reversed.</param>
internal sealed record InputCorrection(double TrimDb = 0, bool Inverted = false)
{
    public const double MaxTrimDb = 40, MaxResponseDb = 12;

    /// <summary>A further gain for each band of the <see cref="OctaveEqualiser"/>, or none.</summary>
    public IReadOnlyList<double> ResponseDb { get; init; } = [];

    public static double Gain(double trimDb, bool inverted) => (inverted ? -1 : 1) * Math.Pow(10, trimDb / 20);
}
