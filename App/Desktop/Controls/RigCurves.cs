using Avalonia;
using Avalonia.Media;
using RealtimeEncoder.Dsp.Encoders;

namespace RealtimeEncoder.Desktop.Controls;

/// <summary>How much of each order a rig resolves, or how far it raises the noise, against frequency.</summary>
internal sealed class RigCurves : DrawnControl
{
    public static readonly StyledProperty<RigAnalysis?> AnalysisProperty =
        AvaloniaProperty.Register<RigCurves, RigAnalysis?>(nameof(Analysis));

    public static readonly StyledProperty<bool> ShowsNoiseProperty =
        AvaloniaProperty.Register<RigCurves, bool>(nameof(ShowsNoise));

    private static readonly IImmutableBrush[] OrderBrushes =
        [Palette.Text, Palette.Accent, Palette.Violet, Palette.Lime];

    static RigCurves() => AffectsRender<RigCurves>(AnalysisProperty, ShowsNoiseProperty);

    public RigAnalysis? Analysis
    {
        get => GetValue(AnalysisProperty);
        set => SetValue(AnalysisProperty, value);
    }

    public bool ShowsNoise
    {
        get => GetValue(ShowsNoiseProperty);
        set => SetValue(ShowsNoiseProperty, value);
    }

    protected override void Draw(DrawingContext context, Rect area)
    {
        if (Analysis is not { } analysis)
        {
            return;
        }

        Rect plot = area.Deflate(new Thickness(42, 26, 10, 20));
        (double low, double high) = ShowsNoise
            ? (-20, Math.Max(20, 20 * Math.Ceiling(analysis.Orders.Max(order => order.NoiseGainDb.Max()) / 20)))
            : (0, 100);
        context.FillRectangle(Palette.Well, plot);
        for (double value = low; value <= high; value += (high - low) / 4)
        {
            context.DrawLine(Stroke(Palette.Line), new Point(plot.Left, Y(value)), new Point(plot.Right, Y(value)));
            string label = ShowsNoise ? $"{value:0;−0} dB" : $"{value}%";
            Write(context, label, new Point(plot.Left - 6, Y(value)), size: 10, align: 1);
        }

        foreach (int hz in (int[])[20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000])
        {
            context.DrawLine(Stroke(Palette.Line), new Point(X(hz), plot.Top), new Point(X(hz), plot.Bottom));
            string label = hz == 20 ? "20 Hz" : hz < 1000 ? $"{hz}" : $"{hz / 1000}k";
            Write(context, label, new Point(X(hz), plot.Bottom + 12), size: 10);
        }

        double keyWidth = Math.Min(80, area.Width / OrderBrushes.Length);
        foreach ((int degree, OrderAnalysis order) in analysis.Orders.Index())
        {
            IPen pen = Stroke(OrderBrushes[degree], 2);
            IEnumerable<double> values = ShowsNoise ? order.NoiseGainDb : order.Resolved.Select(share => 100 * share);
            context.DrawGeometry(null, pen, Curve(analysis.FrequenciesHz.Zip(values, (f, v) => new Point(X(f), Y(v)))));
            var key = new Point(degree * keyWidth, 10);
            context.DrawLine(pen, key, key + new Vector(8, 0));
            Write(context, degree == 0 ? "Pressure" : $"Order {degree}", key + new Vector(12, 0), align: 0);
        }

        if (analysis.AliasingHz < RigAnalysis.HighestHz)
        {
            const double LabelWidth = 48;
            double x = X(analysis.AliasingHz);
            context.DrawLine(new Pen(Palette.Amber, 1, DashStyle.Dash), new(x, plot.Top), new(x, plot.Bottom));
            var box = new Rect(x + LabelWidth < plot.Right ? x + 1 : x - 1 - LabelWidth, plot.Top + 3, LabelWidth, 14);
            context.FillRectangle(Palette.Well, box);
            Write(context, "Aliasing", box.Center, Palette.Amber);
        }

        double X(double hz) => plot.Left
            + (plot.Width * Math.Log(hz / RigAnalysis.LowestHz, RigAnalysis.HighestHz / RigAnalysis.LowestHz));

        double Y(double value) => plot.Bottom - (plot.Height * Math.Clamp((value - low) / (high - low), 0, 1));
    }
}
