using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>
/// Where a take would place someone who speaks near a rig: by the active intensity of its first order.
/// </summary>
internal static class VoiceDirection
{
    /// <summary>Speech is strong here, and a rig of a few centimetres resolves all three axes alike.</summary>
    private const double LowHz = 500, HighHz = 2500;

    /// <summary>Syllables stand at least this far above the gaps between them. Fans and traffic do not.</summary>
    private const double LeastModulationDb = 6;

    /// <summary>
    /// X, Y and Z together have the power of W in any sound field that is not very near. A reversed capsule makes them
    /// many times stronger, and can pass for a mirrored rig.
    /// </summary>
    private const double MostVelocityRatio = 4;

    /// <summary>A bin that has grown by this factor since the last frame holds direct sound more than echoes.</summary>
    private const double OnsetRatio = 2;

    /// <summary>
    /// A vector towards the voice, whose length from 0 to 1 says how much of the sound came from there. A flat rig
    /// hears only the part in its plane. Zero if the capsules contradict each other, and null if nobody spoke.
    /// </summary>
    /// <param name="microphones">With their corrections applied.</param>
    public static Position? Of(Rig rig, AudioBuffer microphones, int sampleRate)
    {
        var layout = new StftLayout(sampleRate);
        double aliasingHz = RadialResponse.SpeedOfSoundMetresPerSecond / (2 * new RigShape(rig).WidestGapMetres());
        double highHz = Math.Min(HighHz, 0.8 * aliasingHz), lowHz = Math.Min(LowHz, highHz / 3);
        int[] bins = [.. Enumerable.Range(0, layout.Bins).Where(bin => layout.FrequencyHz(bin) is var hz
            && hz >= lowHz && hz <= highHz)];
        AudioBuffer field = new LinearEncoder(rig, layout, diffuseEq: false).Encode(layout, microphones);
        SpectralFrame[] frames = [.. Stft.Analyse(layout, field.Copy(..AmbisonicOrder.First.Channels(), ..))];
        static double Power(SpectralFrame frame, int acn, int bin) => Math.Pow(frame[acn, bin].Magnitude, 2);
        double[] levels = [.. frames.Select(frame => bins.Sum(bin => Power(frame, 0, bin)))];
        double threshold = levels.Quantile(0.15) * Math.Pow(10, LeastModulationDb / 10);
        if (!(levels.Quantile(0.85) > threshold))
        {
            return null;
        }

        double velocity =
            frames.Sum(frame => bins.Sum(bin => Enumerable.Range(1, 3).Sum(acn => Power(frame, acn, bin))));
        if (velocity > MostVelocityRatio * levels.Sum())
        {
            return default(Position);
        }

        // Each onset votes by its amplitude, so that no single loud sound decides.
        (Position sum, double weight) = (default, 0);
        foreach (int at in Enumerable.Range(1, frames.Length - 1).Where(at => levels[at] > threshold))
        {
            bool IsOnset(int bin) => Power(frames[at], 0, bin) > OnsetRatio * Power(frames[at - 1], 0, bin);
            foreach (int bin in bins.Where(IsOnset))
            {
                double amplitude = frames[at][0, bin].Magnitude;
                sum += ActiveIntensity.Of(frames[at], bin) * (1 / amplitude);
                weight += amplitude;
            }
        }

        return weight > 0 ? sum * (1 / Math.Max(weight, sum.Length)) : null;
    }
}
