using System.Xml.Linq;

namespace RealtimeEncoder.Formats.Charts;

/// <summary>A curve. Points that are not finite, or lie off the horizontal axis, are left out.</summary>
public sealed record ChartSeries(
    string Name, IReadOnlyList<double> X, IReadOnlyList<double> Y, bool IsDashed = false);

/// <summary>A labelled vertical line.</summary>
public sealed record ChartMark(string Label, double X);

/// <summary>Curves over a grid, with a title above and a legend below.</summary>
public sealed record LineChart(string Title, ChartAxis X, ChartAxis Y, IReadOnlyList<ChartSeries> Series)
{
    private const double MarginLeft = 56, MarginRight = 16, MarginTop = 32, MarginBottom = 66;

    /// <summary>A generous width for a letter of the legend, as the viewer chooses the font.</summary>
    private const double LetterWidth = 7;

    public IReadOnlyList<ChartMark> Marks { get; init; } = [];

    /// <summary>The chart within a rectangle of a larger picture.</summary>
    public XElement Draw(double x, double y, double width, double height)
    {
        var plot = new Plot(this, x + MarginLeft, x + width - MarginRight, y + MarginTop, y + height - MarginBottom);
        return Svg.Group([Svg.Heading(plot.Left, y + 18, Title), .. Axes(plot), .. Curves(plot), .. Legend(plot)]);
    }

    private IEnumerable<XElement> Axes(Plot plot)
    {
        foreach (double tick in X.Ticks)
        {
            yield return Svg.Line(Svg.Grid, 1, (plot.XOf(tick), plot.Top), (plot.XOf(tick), plot.Bottom));
            yield return Svg.Label(plot.XOf(tick), plot.Bottom + 16, X.TickText(tick), "middle");
        }

        foreach (double tick in Y.Ticks)
        {
            yield return Svg.Line(Svg.Grid, 1, (plot.Left, plot.YOf(tick)), (plot.Right, plot.YOf(tick)));
            yield return Svg.Label(plot.Left - 6, plot.YOf(tick) + 4, Y.TickText(tick), "end");
        }

        (double labelX, double labelY) = (plot.Left - 40, (plot.Top + plot.Bottom) / 2);
        yield return Svg.Label((plot.Left + plot.Right) / 2, plot.Bottom + 34, X.Label, "middle");
        yield return Svg.Label(labelX, labelY, Y.Label, "middle")
            .With("transform", $"rotate(-90 {Svg.Number(labelX)} {Svg.Number(labelY)})");
    }

    private IEnumerable<XElement> Curves(Plot plot)
    {
        foreach (ChartMark mark in Marks.Where(mark => X.Share(mark.X) is >= 0 and <= 1))
        {
            double x = plot.XOf(mark.X);
            yield return Svg.Line(Svg.Faint, 1, (x, plot.Top), (x, plot.Bottom)).Dashed();
            yield return X.Share(mark.X) < 0.8
                ? Svg.Label(x + 4, plot.Top + 13, mark.Label, size: 11)
                : Svg.Label(x - 4, plot.Top + 13, mark.Label, "end", size: 11);
        }

        foreach ((int index, ChartSeries series) in Series.Index())
        {
            IEnumerable<(double, double)> points = series.X.Zip(series.Y)
                .Where(point => X.Share(point.First) is >= 0 and <= 1 && double.IsFinite(Y.Share(point.Second)))
                .Select(point => (plot.XOf(point.First), plot.YOf(point.Second)));
            yield return Svg.Line(Svg.Colour(index), 2, points).Dashed(series.IsDashed);
        }
    }

    private IEnumerable<XElement> Legend(Plot plot)
    {
        (double x, double y) = (plot.Left, plot.Bottom + 54);
        foreach ((int index, ChartSeries series) in Series.Index())
        {
            yield return Svg.Line(Svg.Colour(index), 2, (x, y - 4), (x + 18, y - 4)).Dashed(series.IsDashed);
            yield return Svg.Label(x + 23, y, series.Name, colour: Svg.Ink);
            x += 36 + (LetterWidth * series.Name.Length);
        }
    }

    /// <summary>The area within the axes. Values beyond the vertical axis are drawn on its edge.</summary>
    private sealed record Plot(LineChart Chart, double Left, double Right, double Top, double Bottom)
    {
        public double XOf(double value) => double.Lerp(Left, Right, Chart.X.Share(value));

        public double YOf(double value) => double.Lerp(Bottom, Top, Math.Clamp(Chart.Y.Share(value), 0, 1));
    }
}
