using Avalonia;
using Avalonia.Data;
using Avalonia.Media;

namespace RealtimeEncoder.Desktop.Controls;

/// <summary>A take's outline, filling the height. A focusable one has a playhead that can be moved.</summary>
internal sealed class WaveformView : Instrument
{
    public static readonly StyledProperty<float[]?> PeaksProperty =
        AvaloniaProperty.Register<WaveformView, float[]?>(nameof(Peaks));

    public static readonly StyledProperty<IReadOnlyList<double>?> MarkersProperty =
        AvaloniaProperty.Register<WaveformView, IReadOnlyList<double>?>(nameof(Markers));

    public static readonly StyledProperty<double> PositionProperty =
        AvaloniaProperty.Register<WaveformView, double>(nameof(Position), defaultBindingMode: BindingMode.TwoWay);

    private const double SharePerKey = 0.02;

    /// <summary>A take that peaks below −40 dBFS is drawn small, so that silence does not look like sound.</summary>
    private const float LeastFullScale = 0.01f;

    static WaveformView() => AffectsRender<WaveformView>(PeaksProperty, MarkersProperty, PositionProperty);

    public float[]? Peaks
    {
        get => GetValue(PeaksProperty);
        set => SetValue(PeaksProperty, value);
    }

    /// <summary>As shares of the length, like <see cref="Position"/>.</summary>
    public IReadOnlyList<double>? Markers
    {
        get => GetValue(MarkersProperty);
        set => SetValue(MarkersProperty, value);
    }

    public double Position
    {
        get => GetValue(PositionProperty);
        set => SetValue(PositionProperty, value);
    }

    protected override void Draw(DrawingContext context, Rect area)
    {
        if (Focusable)
        {
            context.FillRectangle(Palette.Well, area, 6);
        }

        if (Peaks is [_, ..] peaks)
        {
            int bars = (int)(area.Width / 3);
            double scale = area.Height * 0.86 / Math.Max(LeastFullScale, peaks.Max());
            for (int bar = 0; bar < bars; bar++)
            {
                int from = bar * peaks.Length / bars, to = Math.Max(from + 1, (bar + 1) * peaks.Length / bars);
                double height = Math.Max(1, scale * peaks[from..to].Max());
                IBrush brush = bar < Position * bars ? Palette.Accent : Focusable ? Palette.Muted : Palette.Faint;
                context.FillRectangle(brush, new Rect(3 * bar, area.Center.Y - (height / 2), 2, height));
            }
        }

        foreach ((int index, double share) in (Markers ?? []).Index())
        {
            double x = Math.Round(share * area.Width);
            context.FillRectangle(Palette.Amber, new Rect(x, 0, 1, area.Height));
            if (Focusable)
            {
                var flag = new Rect(Math.Min(x, area.Width - 18), 0, 18, 16);
                context.FillRectangle(Palette.Amber, flag);
                Write(context, $"{index + 1}", flag.Center, Palette.Well);
            }
        }

        if (Focusable)
        {
            context.FillRectangle(Palette.Text, new Rect(Position * (area.Width - 2), 0, 2, area.Height));
        }
    }

    protected override void OnDrag(Point position, Vector step) => MoveTo(position.X / Bounds.Width);

    protected override void OnArrow(int right, int up) => MoveTo(Position + (SharePerKey * right));

    private void MoveTo(double share) => SetCurrentValue(PositionProperty, Math.Clamp(share, 0, 1));
}
