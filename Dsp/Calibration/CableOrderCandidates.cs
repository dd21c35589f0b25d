using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Rigs;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>
/// Promising orders of the cables of a rig that has too many to try them all: local minima, from random starts, of how
/// far the real coherences are from a diffuse field's. That finds a symmetric rig's mirror images too.
/// </summary>
internal static class CableOrderCandidates
{
    private const int Starts = 300, Kept = 30;

    /// <summary>Each lists, for every position of the rig, the input that is taken to be there.</summary>
    public static IEnumerable<int[]> Find(Rig rig, IReadOnlyList<BandCovariance> bands)
    {
        int count = rig.Microphones.Length;
        double[][] heard = [.. bands.Select(band => band.Coherence.Real().ToColumnMajorArray())];
        double[][] diffuse = [.. bands.Select(band => band.DiffuseCoherence(rig).Real().ToColumnMajorArray())];

        // For each pair of positions, the cost of each pair of inputs being there.
        double[][] costs = [.. Enumerable.Range(0, count * count).Select(places => Enumerable.Range(0, count * count)
            .Select(inputs => heard.Zip(diffuse, (a, b) => Math.Pow(a[inputs] - b[places], 2)).Sum()).ToArray())];
        double CostAt(int[] order, int place)
        {
            double sum = 0;
            for (int other = 0; other < count; other++)
            {
                sum += costs[(place * count) + other][(order[place] * count) + order[other]];
            }

            return sum;
        }

        bool TryExchange(int[] order, int a, int b)
        {
            double before = CostAt(order, a) + CostAt(order, b);
            (order[a], order[b]) = (order[b], order[a]);
            bool isBetter = CostAt(order, a) + CostAt(order, b) < before - 1e-9;
            (order[a], order[b]) = isBetter ? (order[a], order[b]) : (order[b], order[a]);
            return isBetter;
        }

        var random = new Random(0);
        int[] places = [.. Enumerable.Range(0, count)];
        int[] Descended(int start)
        {
            int[] order = [.. places.OrderBy(_ => random.Next())];
            for (bool improved = true; improved;)
            {
                improved = places.Sum(a => places.Take(a).Count(b => TryExchange(order, a, b))) > 0;
            }

            return order;
        }

        return Enumerable.Range(0, Starts).Select(Descended).DistinctBy(order => string.Join(' ', order))
            .OrderBy(order => places.Sum(place => CostAt(order, place))).Take(Kept);
    }
}
