namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>
/// Finds the order of the cables that explains a measurement best, by exchanging two at a time, and says which inputs
/// another order would explain nearly as well. The order as described stands unless another is clearly better.
/// </summary>
internal sealed class CableOrderSearch
{
    /// <summary>Twice the log odds from which one order counts as clearly better than another.</summary>
    private const double Margin = 8;

    /// <summary>Twice the log odds against any one cable being in the wrong input.</summary>
    private const double CablePenalty = 3;

    private readonly Dictionary<string, (int[] Order, double Cost)> _tried = [];
    private readonly Func<int[], double> _misfit;

    /// <param name="misfit">Twice the negative log-likelihood of an order: the microphone at each input.</param>
    /// <param name="starts">Promising orders, besides the one described.</param>
    public CableOrderSearch(int inputs, Func<int[], double> misfit, params IEnumerable<int[]> starts)
    {
        _misfit = misfit;
        int[] described = [.. Enumerable.Range(0, inputs)];
        int[] best = starts.Prepend(described).Select(Descend).ToArray().MinBy(Cost)!;
        Order = Cost(described) < Cost(best) + Margin ? described : best;
        int[][] rivals = [.. _tried.Values.Where(tried => tried.Cost < Cost(best) + Margin).Select(t => t.Order)];
        Doubtful = [.. described.Where(input => rivals.Any(rival => rival[input] != Order[input]))];
    }

    /// <summary>For each input, the microphone that is plugged into it.</summary>
    public int[] Order { get; }

    /// <summary>The inputs that might be other microphones than those found.</summary>
    public int[] Doubtful { get; }

    private double Cost(int[] order)
    {
        string key = string.Join(' ', order);
        return _tried.TryGetValue(key, out (int[] Order, double Cost) known)
            ? known.Cost
            : (_tried[key] = (order, _misfit(order) + (CablePenalty * CableOrders.CountMisplaced(order)))).Cost;
    }

    private int[] Descend(int[] order) =>
        CableOrders.Exchanges(order).MinBy(Cost) is { } next && Cost(next) < Cost(order) ? Descend(next) : order;
}
