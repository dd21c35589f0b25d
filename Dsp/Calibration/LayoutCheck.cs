using RealtimeEncoder.Dsp.Rigs;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>
/// Tests the rig as it was described against other orders of its cables, and against other sizes. An order is ruled out
/// only if its <see cref="LayoutMisfit"/> exceeds the best by a margin. That grows with the best one's own misfit,
/// since what the model of the room leaves unexplained may favour any order by chance.
/// </summary>
internal sealed class LayoutCheck
{
    /// <summary>In 200 simulated rooms, chance gave a wrong order a lead of at most 0.3 of its misfit.</summary>
    private const double LeastMargin = 0.15, MarginPerMisfit = 0.45;

    /// <summary>A band shows the rig's shape if the phase across the rig lies between these.</summary>
    private const double LeastRadians = 0.5, MostRadians = 8;

    private const int LeastBands = 6;

    /// <summary>
    /// Up to this many misplaced cables are a likely slip. Beyond that, the order with the fewest is no likelier than
    /// its mirror images.
    /// </summary>
    private const int LikelySlip = 3;

    /// <summary>With more microphones than this, the search goes on from promising orders by exchanges.</summary>
    private const int MaxFullSearch = 6;

    /// <summary>A radius taken for a diameter, or inches for centimetres, falls near one of these.</summary>
    private static readonly double[] Scales = [0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 2.8, 4];

    /// <param name="rig">The rig as it was described.</param>
    /// <param name="bands">With polarity corrected.</param>
    public LayoutCheck(Rig rig, IReadOnlyList<BandCovariance> bands)
    {
        double width = Math.Max(new RigShape(rig).WidthMetres, Rig.MinSpacingMetres);
        BandCovariance[] informative =
            [.. bands.Where(band => band.Wavenumber * width is > LeastRadians and < MostRadians)];
        int[] described = InputAt = Doubtful = [.. Enumerable.Range(0, rig.Microphones.Length)];

        // Many orders explain a single plane wave, each as one from another direction.
        if (informative.Length < LeastBands || new Wiring(rig, bands).IsOnePlaneWave)
        {
            return;
        }

        List<(int[] Order, double Misfit)> orders = Search(rig, informative, described);
        double best = orders.Min(order => order.Misfit);

        // Of the orders that fit, the one with the fewest misplaced cables is the likeliest.
        int[][] fitting = [.. orders.Where(order => order.Misfit <= best + Margin(best))
            .OrderBy(order => CableOrders.CountMisplaced(order.Order)).ThenBy(order => order.Misfit)
            .Select(order => order.Order)];
        int[] found = fitting[0];

        // A rig of the wrong size can fit better in a wrong order, so both orders are tried at every size.
        (double scale, double scaled) = Scales
            .Select(scale => (Scale: scale, Layout: new LayoutMisfit(rig, informative, scale)))
            .Select(size => (size.Scale, Misfit: Math.Min(size.Layout.Of(described), size.Layout.Of(found))))
            .MinBy(size => size.Misfit);
        if (scale is <= 0.5 or >= 2 && scaled + Margin(scaled) < best && rig.Responses is null)
        {
            ApparentScale = scale;
            return;
        }

        int misplaced = CableOrders.CountMisplaced(found);
        bool isClear = fitting.Length == 1
            || (misplaced <= LikelySlip && fitting.Count(order => CableOrders.CountMisplaced(order) == misplaced) == 1);
        (InputAt, IsKnownWrong) = (isClear ? found : described, !isClear);
        Doubtful = [.. described.Where(input => fitting.Any(order => order.IndexOf(input) != InputAt.IndexOf(input)))];
    }

    /// <summary>For each position of the rig, the input that is plugged into the microphone there.</summary>
    public int[] InputAt { get; }

    /// <summary>The inputs that another order, which the sound does not rule out, has elsewhere.</summary>
    public int[] Doubtful { get; }

    /// <summary>Whether the order as described is ruled out, though the sound does not show the right one.</summary>
    public bool IsKnownWrong { get; }

    /// <summary>About how many times larger the rig is than described, if that is far from 1.</summary>
    public double? ApparentScale { get; }

    private static double Margin(double bestMisfit) => LeastMargin + (MarginPerMisfit * bestMisfit);

    private static List<(int[] Order, double Misfit)> Search(Rig rig, BandCovariance[] bands, int[] described)
    {
        var misfit = new LayoutMisfit(rig, bands);
        List<(int[] Order, double Misfit)> tried = [];
        HashSet<string> known = [];
        void Try(IEnumerable<int[]> orders) => tried.AddRange(
            orders.Where(order => known.Add(string.Join(' ', order))).Select(order => (order, misfit.Of(order))));

        Try(described.Length <= MaxFullSearch
            ? CableOrders.All(described)
            : [described, .. CableOrders.Exchanges(described), .. CableOrderCandidates.Find(rig, bands)]);
        for (int before = 0; tried.Count > before;)
        {
            before = tried.Count;
            Try(CableOrders.Exchanges(tried.MinBy(order => order.Misfit).Order));
        }

        return tried;
    }
}
