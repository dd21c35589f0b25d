using System.Xml.Linq;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Charts;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Rigs;

/// <summary>Draws a rig from three sides, to compare with the real thing, and its curves below.</summary>
public static class RigPicture
{
    private const double Width = 1020, Height = 780, Margin = 20;
    private const double ViewTop = 80, ViewSize = (Width - (2 * Margin)) / 3, ViewRadius = 110, DotRadius = 10;
    private const double ChartTop = 420;

    private static readonly View[] Views =
    [
        new("From above", ["front", "right", "back", "left"], p => (-p.Y, p.X, p.Z)),
        new("From behind", ["up", "right", "down", "left"], p => (-p.Y, p.Z, -p.X)),
        new("From the right", ["up", "front", "down", "back"], p => (p.X, p.Z, -p.Y)),
    ];

    public static string ToSvg(RigReport report)
    {
        (Rig rig, RigAnalysis analysis) = (report.Document.Rig, report.Analysis);
        double reachCm = 100 * analysis.Shape.ReachMetres;
        ChartAxis scale = ChartAxis.Fit("", [0, reachCm]);
        double stepCm = scale.Ticks.ElementAt(1), chartWidth = (Width / 2) - Margin;
        string caption = $"{report.Facts[0].Text} The grid is {Svg.Number(stepCm)} cm; + is the origin.";
        LineChart resolved = Chart(
            analysis, "What the microphones resolve", new("Share of the order (%)", 0, 100),
            order => order.Resolved.Select(share => 100 * share));
        LineChart noise = Chart(
            analysis, "Noise gain",
            ChartAxis.Fit("Relative to one capsule (dB)", [-30, .. analysis.Orders.Select(o => o.NoiseGainDb.Max())]),
            order => order.NoiseGainDb);
        return Svg.Document(
            Width,
            Height,
            rig.Name,
            [
                Svg.Heading(Margin, 34, rig.Name, size: 20),
                Svg.Label(Margin, 56, caption, size: 13),
                .. Views.Select((view, index) => Svg.Group(Draw(view, Margin + (index * ViewSize), rig, scale))),
                resolved.Draw(Margin, ChartTop, chartWidth, Height - ChartTop - Margin),
                noise.Draw(Width / 2, ChartTop, chartWidth, Height - ChartTop - Margin),
            ]);
    }

    private static LineChart Chart(
        RigAnalysis analysis, string title, ChartAxis y, Func<OrderAnalysis, IEnumerable<double>> values)
    {
        IEnumerable<ChartSeries> curves = analysis.Orders.Zip(
            RigReport.OrderNames, (order, name) => new ChartSeries(name, analysis.FrequenciesHz, [.. values(order)]));
        return new(title, ChartAxis.Frequency(RigAnalysis.LowestHz, RigAnalysis.HighestHz), y, [.. curves])
        {
            Marks = [new($"aliasing, {Wording.Hertz(analysis.AliasingHz)}", analysis.AliasingHz)],
        };
    }

    private static IEnumerable<XElement> Draw(View view, double left, Rig rig, ChartAxis scaleCm)
    {
        const double Edge = ViewRadius + DotRadius + 6;
        (double x, double y) = (left + (ViewSize / 2), ViewTop + 50 + Edge);
        double pixelsPerMetre = 100 * ViewRadius / scaleCm.Max;
        yield return Svg.Heading(x, ViewTop + 18, view.Title).With("text-anchor", "middle");
        if (rig.Boundary == Boundary.Rigid)
        {
            yield return Svg.Circle(x, y, rig.BaffleRadiusMetres * pixelsPerMetre, "#f5f7fa", Svg.Faint);
        }

        foreach (double cm in scaleCm.Ticks.SelectMany(tick => new[] { -tick, tick }).Skip(1))
        {
            double offset = cm / 100 * pixelsPerMetre;
            yield return Svg.Line(Svg.Grid, 1, (x + offset, y - ViewRadius), (x + offset, y + ViewRadius));
            yield return Svg.Line(Svg.Grid, 1, (x - ViewRadius, y + offset), (x + ViewRadius, y + offset));
        }

        yield return Svg.Label(x, y - Edge, view.Sides[0], "middle");
        yield return Svg.Label(x + Edge, y + 4, view.Sides[1]);
        yield return Svg.Label(x, y + Edge + 9, view.Sides[2], "middle");
        yield return Svg.Label(x - Edge, y + 4, view.Sides[3], "end");
        yield return Svg.Line(Svg.Ink, 1, (x - 15, y), (x + 15, y), (x, y), (x, y - 15), (x, y + 15));

        // Capsules that cover each other share one dot, which lists them from the nearest to the furthest.
        var dots = new List<(double X, double Y, List<int> Numbers)>();
        foreach ((int index, Position microphone) in rig.Microphones.Index().OrderBy(m => -view.See(m.Item).Near))
        {
            (double right, double up, _) = view.See(microphone * pixelsPerMetre);
            int covering = dots.FindIndex(dot => double.Hypot(dot.X - x - right, dot.Y - y + up) < 1.4 * DotRadius);
            if (covering < 0)
            {
                dots.Add((x + right, y - up, [index + 1]));
            }
            else
            {
                dots[covering].Numbers.Add(index + 1);
            }
        }

        foreach ((double dotX, double dotY, List<int> numbers) in dots)
        {
            yield return Svg.Circle(dotX, dotY, DotRadius, Svg.Colour(0), "#ffffff");
            yield return Svg.Label(dotX, dotY + 4, $"{numbers[0]}", "middle", colour: "#ffffff");
            if (numbers.Count > 1)
            {
                yield return Svg.Label(dotX, dotY + 24, $"hides {string.Join(", ", numbers.Skip(1))}", "middle", 10);
            }
        }
    }

    /// <summary>A parallel projection, with the names of its top, right, bottom and left.</summary>
    private sealed record View(
        string Title, string[] Sides, Func<Position, (double Right, double Up, double Near)> See);
}
