namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>Orders of a rig's cables, as permutations.</summary>
internal static class CableOrders
{
    /// <summary>How many cables are not where the rig says.</summary>
    public static int CountMisplaced(int[] order) => order.Where((item, place) => item != place).Count();

    /// <summary>Every order that one exchange of two cables makes of another.</summary>
    public static IEnumerable<int[]> Exchanges(int[] order) =>
        from first in Enumerable.Range(0, order.Length)
        from second in Enumerable.Range(0, first)
        select order.Select((own, at) => at == first ? order[second] : at == second ? order[first] : own).ToArray();

    public static IEnumerable<int[]> All(int[] items) => items.Length == 1
        ? [items]
        : items.SelectMany(
            first => All([.. items.Where(item => item != first)]), (first, rest) => (int[])[first, .. rest]);
}
