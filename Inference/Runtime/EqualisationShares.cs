using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Features;

namespace RealtimeEncoder.Inference;

/// <summary>
/// How much of the linear encoder's diffuse-field equalisation the neural one uses. Boosting what the rig hears badly
/// costs accuracy, most where speech is loud. So low down a degree may stay a little quiet, and that slack runs out
/// before the linear encoder takes over.
/// </summary>
internal static class EqualisationShares
{
    private const double FullSlackHz = 2500, NoSlackHz = 6500;

    private static readonly double[] SlackDb = [1.3, 4, 4];

    /// <summary>Degrees × <see cref="NetworkBins"/>, from 0 to 1.</summary>
    public static AudioBuffer Of(LinearDesign design)
    {
        var shares = new AudioBuffer(SlackDb.Length, NetworkBins.Count);
        foreach ((int at, int bin) in NetworkBins.All.Indices.Index())
        {
            LinearFilter filter = design.Filters[bin];
            double slack =
                Math.Clamp(Math.Log(filter.FrequencyHz / NoSlackHz) / Math.Log(FullSlackHz / NoSlackHz), 0, 1);
            for (int degree = 0; degree <= Harmonics.MaxDegree; degree++)
            {
                double gain = design.EqualisationGain(filter, degree);
                double eased = gain * Math.Pow(10, -slack * SlackDb[degree] / 20);
                shares[degree][at] = eased > 1 ? (float)((eased - 1) / (gain - 1)) : 0;
            }
        }

        return shares;
    }
}
