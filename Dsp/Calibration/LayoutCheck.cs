using RealtimeEncoder.Dsp.Rigs;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>Tests the rig as it was described against other orders of its cables, and against other sizes.</summary>
internal sealed class LayoutCheck
{
    /// <summary>How much less <see cref="LayoutMisfit"/> another layout needs to be believed over the user's.</summary>
    private const double Margin = 0.3;

    /// <summary>The phase across the rig between which a band tells of its shape.</summary>
    private const double LeastRadians = 0.5, MostRadians = 8;

    private const int LeastBands = 6;

    /// <summary>With more microphones than this, only exchanges of two are tried.</summary>
    private const int MaxFullSearch = 6;

    /// <summary>A radius taken for a diameter, or inches for centimetres, falls near one of these.</summary>
    private static readonly double[] Scales = [0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 2.8, 4];

    /// <param name="rig">The rig as it was described.</param>
    /// <param name="bands">With polarity corrected.</param>
    public LayoutCheck(Rig rig, IEnumerable<RoomBand> bands)
    {
        double width = new RigShape(rig).WidthMetres;
        RoomBand[] telling = [.. bands.Where(band => band.Wavenumber * width is > LeastRadians and < MostRadians)];
        int[] described = InputAt = [.. Enumerable.Range(0, rig.Microphones.Length)];
        if (telling.Length < LeastBands)
        {
            return;
        }

        var misfit = new LayoutMisfit(rig, telling);
        (int[] Order, double Misfit)[] orders = [.. Orders(described).Select(order => (order, misfit.Of(order)))];
        double best = orders.Min(order => order.Misfit);

        // Of the orders that fit, the one with the fewest cables astray is the likeliest.
        (int[] Order, double Misfit)[] fitting =
            [.. orders.Where(o => o.Misfit <= best + Margin).OrderBy(o => Astray(o.Order)).ThenBy(o => o.Misfit)];
        int[] found = fitting[0].Order;

        // A rig of the wrong size can fit better in a wrong order, so both orders are tried at every size.
        (double scale, double scaled) = Scales
            .Select(scale => (Scale: scale, Layout: new LayoutMisfit(rig, telling, scale)))
            .Select(size => (size.Scale, Misfit: Math.Min(size.Layout.Of(described), size.Layout.Of(found))))
            .MinBy(size => size.Misfit);
        if (scale is <= 0.5 or >= 2 && scaled < best - Margin)
        {
            ApparentScale = scale;
            return;
        }

        InputAt = found;
        IsOrderCertain = fitting.Count(order => Astray(order.Order) == Astray(found)) == 1;
    }

    /// <summary>For each position of the rig, the input that is plugged into the microphone there.</summary>
    public int[] InputAt { get; }

    /// <summary>False if exchanging other cables would explain the sound as well.</summary>
    public bool IsOrderCertain { get; } = true;

    /// <summary>About how many times larger the rig is than described, if that is far from 1.</summary>
    public double? ApparentScale { get; }

    private static int Astray(int[] order) => order.Where((input, position) => input != position).Count();

    private static IEnumerable<int[]> Orders(int[] described) => described.Length <= MaxFullSearch
        ? Permutations(described)
        : described.SelectMany(first => described.Take(first), (first, second) =>
            described.Select(i => i == first ? second : i == second ? first : i).ToArray()).Prepend(described);

    private static IEnumerable<int[]> Permutations(int[] items) => items.Length == 1
        ? [items]
        : items.SelectMany(
            first => Permutations([.. items.Where(item => item != first)]), (first, rest) => (int[])[first, .. rest]);
}
