using System.Diagnostics;
using Avalonia;
using Avalonia.Media;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Live.Metering;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Desktop.Controls;

/// <summary>Upright meters on one scale: RMS solid, the peak behind it, and a line at the held peak.</summary>
internal sealed class MeterBank : DrawnControl
{
    public static readonly StyledProperty<IReadOnlyList<Level>?> LevelsProperty =
        AvaloniaProperty.Register<MeterBank, IReadOnlyList<Level>?>(nameof(Levels));

    public static readonly StyledProperty<IReadOnlyList<string>?> LabelsProperty =
        AvaloniaProperty.Register<MeterBank, IReadOnlyList<string>?>(nameof(Labels));

    public static readonly StyledProperty<IReadOnlyList<InputStatus>?> LightsProperty =
        AvaloniaProperty.Register<MeterBank, IReadOnlyList<InputStatus>?>(nameof(Lights));

    private const double FloorDb = -60, ScaleWidth = 26, RowHeight = 20, WidestBar = 30;

    private static readonly (double FromDb, double ToDb, IImmutableBrush Brush)[] Zones =
        [(FloorDb, -12, Palette.Accent), (-12, -3, Palette.Amber), (-3, 0, Palette.Red)];

    private MeterNeedle[] _needles = [];
    private long _readAt = Stopwatch.GetTimestamp();

    static MeterBank() => AffectsRender<MeterBank>(LevelsProperty, LabelsProperty);

    public IReadOnlyList<Level>? Levels
    {
        get => GetValue(LevelsProperty);
        set => SetValue(LevelsProperty, value);
    }

    /// <summary>There is a meter for each. Without them, each level has one, numbered from 1.</summary>
    public IReadOnlyList<string>? Labels
    {
        get => GetValue(LabelsProperty);
        set => SetValue(LabelsProperty, value);
    }

    /// <summary>Adds a clip light above each meter, and its held peak or its fault below.</summary>
    public IReadOnlyList<InputStatus>? Lights
    {
        get => GetValue(LightsProperty);
        set => SetValue(LightsProperty, value);
    }

    protected override void OnPropertyChanged(AvaloniaPropertyChangedEventArgs change)
    {
        base.OnPropertyChanged(change);
        if (change.Property == LevelsProperty)
        {
            IReadOnlyList<Level> levels = Levels ?? [];
            _needles = _needles.Length == levels.Count ? _needles : [.. levels.Select(_ => new MeterNeedle())];
            double seconds = Stopwatch.GetElapsedTime(_readAt).TotalSeconds;
            _readAt = Stopwatch.GetTimestamp();
            foreach ((MeterNeedle needle, Level level) in _needles.Zip(levels))
            {
                needle.Advance(level, seconds);
            }
        }
    }

    protected override void Draw(DrawingContext context, Rect area)
    {
        int count = Labels?.Count ?? _needles.Length;
        Rect bars = area.Deflate(Lights is null
            ? new Thickness(ScaleWidth, 6, 0, RowHeight)
            : new Thickness(ScaleWidth, RowHeight, 0, 2 * RowHeight));
        for (int db = 0; db >= FloorDb; db -= bars.Height > 220 ? 6 : bars.Height > 70 ? 12 : 30)
        {
            Write(context, $"{db}".Replace('-', '−'), new Point(ScaleWidth - 6, Y(bars, db)), size: 10, align: 1);
            context.FillRectangle(Palette.Line, new Rect(bars.Left, Math.Round(Y(bars, db)), bars.Width, 1));
        }

        double pitch = bars.Width / Math.Max(1, count);
        double width = Math.Floor(Math.Min(WidestBar, pitch * 0.74));
        for (int index = 0; index < count; index++)
        {
            double centre = bars.Left + ((index + 0.5) * pitch);
            var bar = new Rect(Math.Round(centre - (width / 2)), bars.Top, width, bars.Height);
            MeterNeedle needle = _needles.ElementAtOrDefault(index) ?? new MeterNeedle();
            DrawBar(context, bar, needle);
            string label = Labels?[index] ?? $"{index + 1}";

            // Two digits are wider than one of sixteen meters, so those labels stand in two rows.
            double rise = pitch >= 13 ? 8 : index % 2 == 0 ? 13 : 4;
            Write(context, label, new Point(bar.Center.X, area.Bottom - rise), Palette.Text, pitch < 18 ? 8 : 13);
            if (Lights is { } lights)
            {
                DrawLights(context, bar, needle, lights.ElementAtOrDefault(index));
            }
        }
    }

    private static double Y(Rect bar, double db) => bar.Top + (bar.Height * Math.Clamp(db / FloorDb, 0, 1));

    private static void DrawBar(DrawingContext context, Rect bar, MeterNeedle needle)
    {
        context.FillRectangle(Palette.Well, bar, 2);
        using (context.PushOpacity(0.38))
        {
            FillUpTo(needle.PeakDb);
        }

        FillUpTo(needle.RmsDb);
        if (needle.HoldDb > FloorDb)
        {
            IBrush brush = needle.HoldDb > Zones[^1].FromDb ? Palette.Red : Palette.Text;
            context.FillRectangle(brush, bar.WithY(Math.Round(Y(bar, needle.HoldDb))).WithHeight(2));
        }

        void FillUpTo(double db)
        {
            foreach ((double from, double to, IImmutableBrush brush) in Zones.Where(zone => db > zone.FromDb))
            {
                double top = Y(bar, Math.Min(db, to));
                context.FillRectangle(brush, bar.WithY(top).WithHeight(Y(bar, from) - top));
            }
        }
    }

    private void DrawLights(DrawingContext context, Rect bar, MeterNeedle needle, InputStatus status)
    {
        var light = new Rect(bar.X, 0, bar.Width, RowHeight - 7);
        context.FillRectangle(status.HasClipped ? Palette.Red : Palette.Well, light, 2);
        if (status.HasClipped && bar.Width >= 20)
        {
            Write(context, "CLIP", light.Center, Palette.Text, 8);
        }

        string? fault = status.Fault switch
        {
            null => null,

            // Many inputs leave no room for words.
            _ when bar.Width < 14 => "!",
            IncidentKind.DeadInput => "dead",
            IncidentKind.CracklingInput => "click",
            IncidentKind.CopiedInput => "copy",
            IncidentKind.ReversedInput => "rev",
            IncidentKind.LoudInput => "loud",
            IncidentKind.QuietInput => "quiet",
            IncidentKind.Hum => "hum",
            _ => "wind",
        };
        if (fault is not null)
        {
            context.DrawRectangle(Stroke(Palette.Amber, 2), bar, 2);
        }

        string peak = bar.Width < 14 ? "" : needle.HoldDb < -99 ? "–" : $"{needle.HoldDb:0;−0;0}";
        Write(context, fault ?? peak, new Point(bar.Center.X, bar.Bottom + 13), fault is null ? null : Palette.Amber);
    }
}
