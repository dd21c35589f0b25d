using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Inference.Features;

/// <summary>The rows of the network's input that describe the rig and the bin, and never change.</summary>
internal static class FixedFeatures
{
    public static void Write(NetworkBins bins, IReadOnlyList<BinPhysics> physics, double loading, AudioBuffer rows)
    {
        int[] bands = [.. Enumerable.Range(0, NetworkBins.Bands)];
        double[] bandTotals = [.. bands.Select(band =>
            bins.Indices.Select((bin, at) => bins.Attention[at] * NetworkBins.Membership(bin, band)).Sum() + 1e-9)];
        for (int at = 0; at < physics.Count; at++)
        {
            (BinPhysics bin, int index, double attention) = (physics[at], bins.Indices[at], bins.Attention[at]);
            double[] values =
            [
                .. bin.NoiseShares.Select(share => 0.25 * Math.Log(1 - share + 1e-6)),
                .. Enumerable.Range(0, Harmonics.MaxDegree + 1).Select(bin.Filter.ResolvedOfDegree),
                (0.4 * Math.Log(loading)) + 3,
                0.7 * Math.Log(bin.Filter.FrequencyHz / 800),
                Math.Min(2, 150 / bin.Filter.FrequencyHz),
                .. bin.NoiseShares,
                attention,
                .. bands.Select(band => attention * NetworkBins.Membership(index, band) / bandTotals[band]),
                .. bands.Select(band => NetworkBins.Membership(index, band)),
            ];
            for (int row = 0; row < values.Length; row++)
            {
                rows[FeatureRows.Rig.Start.Value + row][at] = (float)values[row];
            }
        }
    }
}
