using RealtimeEncoder.Engine.Live.Metering;

namespace RealtimeEncoder.Desktop.Controls;

/// <summary>How one meter moves: up at once and down slowly, with its highest peak held long enough to read.</summary>
internal sealed class MeterNeedle
{
    public const double HoldSeconds = 2;
    public const double FallDbPerSecond = 24;

    private double _heldSeconds;

    public double PeakDb { get; private set; } = Level.FloorDb;

    public double RmsDb { get; private set; } = Level.FloorDb;

    public double HoldDb { get; private set; } = Level.FloorDb;

    public void Advance(Level level, double seconds)
    {
        PeakDb = Math.Max(level.PeakDb, PeakDb - (FallDbPerSecond * seconds));
        RmsDb = Math.Max(level.RmsDb, RmsDb - (FallDbPerSecond * seconds));
        _heldSeconds += seconds;
        if (PeakDb >= HoldDb || _heldSeconds > HoldSeconds)
        {
            (HoldDb, _heldSeconds) = (PeakDb, 0);
        }
    }
}
