namespace RealtimeEncoder.Formats.Charts;

/// <summary>The range of one side of a chart.</summary>
/// <param name="Label">The quantity and its unit.</param>
/// <param name="Min">The value at the left or bottom.</param>
/// <param name="Max">The value at the right or top.</param>
/// <param name="IsLogarithmic">Whether equal ratios take equal room.</param>
public sealed record ChartAxis(string Label, double Min, double Max, bool IsLogarithmic = false)
{
    private const int MaxSteps = 7;

    private static readonly double[] RoundNumbers = [1, 2, 5];

    /// <summary>Round values at which to draw the grid.</summary>
    public IEnumerable<double> Ticks => IsLogarithmic
        ? RoundValuesFrom(Min).TakeWhile(value => value <= Max)
        : Enumerable.Range((int)Math.Ceiling((Min / Step) - 1e-9), MaxSteps + 1)
            .Select(index => index * Step).Where(value => value <= Max + (1e-9 * Step));

    private double Step => RoundValuesFrom((Max - Min) / MaxSteps).First();

    public static ChartAxis Frequency(double lowHz, double highHz) => new("Frequency (Hz)", lowHz, highHz, true);

    /// <summary>A linear axis between round numbers that holds every finite value.</summary>
    public static ChartAxis Fit(string label, IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        var tight = new ChartAxis(label, finite.Min(), finite.Max() > finite.Min() ? finite.Max() : finite.Max() + 1);
        double step = tight.Step;
        return tight with { Min = Math.Floor(tight.Min / step) * step, Max = Math.Ceiling(tight.Max / step) * step };
    }

    /// <summary>Where a value lies, from 0 at <see cref="Min"/> to 1 at <see cref="Max"/>.</summary>
    public double Share(double value) =>
        IsLogarithmic ? Math.Log(value / Min) / Math.Log(Max / Min) : (value - Min) / (Max - Min);

    public string TickText(double value) =>
        IsLogarithmic && value >= 1000 ? $"{Svg.Number(value / 1000)}k" : Svg.Number(value);

    /// <summary>1, 2, 5, 10, 20 and so on, in whichever decade <paramref name="least"/> lies.</summary>
    private static IEnumerable<double> RoundValuesFrom(double least) =>
        Enumerable.Range((int)Math.Floor(Math.Log10(least)), 20)
            .SelectMany(decade => RoundNumbers.Select(number => number * Math.Pow(10, decade)))
            .Where(value => value >= least);
}
