namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>
/// Finds the order of the cables that explains a measurement best, by exchanging two at a time, and says which inputs
/// another order would explain nearly as well. The order as described stands unless another is clearly better.
/// </summary>
internal sealed class OrderSearch
{
    /// <summary>Twice the log odds from which one order counts as clearly better than another.</summary>
    private const double Margin = 8;

    private readonly Dictionary<string, (int[] Order, double Cost)> _tried = [];
    private readonly Func<int[], double> _misfit;
    private readonly double _cablePrice;

    /// <param name="misfit">Twice the negative log-likelihood of an order: the microphone at each input.</param>
    /// <param name="cablePrice">What is added for each cable that an order has astray.</param>
    /// <param name="starts">Promising orders, besides the one described.</param>
    public OrderSearch(int inputs, Func<int[], double> misfit, double cablePrice, params IEnumerable<int[]> starts)
    {
        (_misfit, _cablePrice) = (misfit, cablePrice);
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
            : (_tried[key] = (order, _misfit(order) + (_cablePrice * Orders.Astray(order)))).Cost;
    }

    private int[] Descend(int[] order) =>
        Orders.Exchanges(order).MinBy(Cost) is { } next && Cost(next) < Cost(order) ? Descend(next) : order;
}
