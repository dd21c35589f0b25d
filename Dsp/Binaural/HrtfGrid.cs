using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Binaural;

/// <summary>
/// Measured ears on an even grid of directions, without what all directions share: the loudspeaker, the ear canal
/// and the time of flight. Each direction takes the nearest measurement, which evens out dense regions and fills
/// gaps, such as the one under most listeners.
/// </summary>
internal sealed class HrtfGrid
{
    private const int HalfDirections = 600;

    /// <summary>Measurement loudspeakers are silent below this, where a head hardly changes the sound.</summary>
    private const int LowestMeasuredBin = 2;

    /// <summary>Up to here an ear is within half a cycle of the head's centre, so phase gives delay.</summary>
    private const int HighestBassBin = 7;

    private const double WidestGapDegrees = 50;

    /// <summary>Of a response with a room in it, only the direct sound is used.</summary>
    private const double LongestResponseSeconds = 0.012;

    private const double BeforeOnsetSeconds = 0.001;

    public HrtfGrid(IReadOnlyList<HrirMeasurement> measurements, double sampleRate)
    {
        RequireAllRound(measurements);

        // The grid is its own mirror image, so a symmetric head gives a symmetric decoder.
        Direction[] half = SphereGrid.Fibonacci(HalfDirections);
        Directions = [.. half, .. half.Select(Mirror)];
        HrirMeasurement[] nearest = [.. Directions.Select(direction => Nearest(measurements, direction))];

        MeasuredBins = Math.Min(Hrtf.Bins, (int)(0.46 * sampleRate / Hrtf.SpacingHz));
        Responses =
        [
            Transform([.. nearest.Select(measurement => measurement.Left)], sampleRate),
            Transform([.. nearest.Select(measurement => measurement.Right)], sampleRate),
        ];
        for (int bin = LowestMeasuredBin; bin < MeasuredBins; bin++)
        {
            RemoveCommonResponse(bin);
        }

        ExtendBass();
    }

    public Direction[] Directions { get; }

    /// <summary>The bins below the roll-off of the measurement's anti-aliasing filter.</summary>
    public int MeasuredBins { get; }

    /// <summary>[ear][bin][direction], with a mean power of 1 in each bin.</summary>
    public Complex[][][] Responses { get; }

    private static Direction Mirror(Direction direction) =>
        Direction.FromDegrees(-direction.AzimuthDegrees, direction.ElevationDegrees);

    /// <summary>Of measurements in one direction, the first wins.</summary>
    private static HrirMeasurement Nearest(IReadOnlyList<HrirMeasurement> measurements, Direction direction)
    {
        HrirMeasurement nearest = measurements[0];
        double best = -2;
        foreach (HrirMeasurement measurement in measurements)
        {
            double cosine = measurement.Direction.Cosine(direction);
            if (cosine > best + 1e-7)
            {
                (nearest, best) = (measurement, cosine);
            }
        }

        return nearest;
    }

    private static void RequireAllRound(IReadOnlyList<HrirMeasurement> measurements)
    {
        for (int azimuth = -165; azimuth <= 180; azimuth += 15)
        {
            var direction = Direction.FromDegrees(azimuth, 0);
            if (!measurements.Any(measurement => measurement.Direction.DegreesTo(direction) < WidestGapDegrees))
            {
                throw new InvalidInputException(FormattableString.Invariant(
                    $"it has no measurement within {WidestGapDegrees} degrees of azimuth {azimuth}"));
            }
        }
    }

    private Complex[][] Transform(EarResponse[] responses, double sampleRate)
    {
        int length = (int)(LongestResponseSeconds * sampleRate);
        var direct = new float[responses.Length][];
        var delaySamples = new double[responses.Length];
        for (int index = 0; index < responses.Length; index++)
        {
            ReadOnlySpan<float> samples = responses[index].Samples.Span;
            int start = Math.Max(0, Onset(samples) - (int)(BeforeOnsetSeconds * sampleRate));
            direct[index] = samples.Slice(start, Math.Min(length, samples.Length - start)).ToArray();
            delaySamples[index] = start + responses[index].DelaySamples;
            for (int tap = length / 2; tap < direct[index].Length; tap++)
            {
                direct[index][tap] *= (float)ShortFilter.Taper(tap / (double)length);
            }
        }

        var spectra = new Complex[MeasuredBins][];
        float[] cosines = new float[length], sines = new float[length];
        for (int bin = 0; bin < MeasuredBins; bin++)
        {
            double radiansPerSample = -2 * Math.PI * bin * Hrtf.SpacingHz / sampleRate;
            for (int tap = 0; tap < length; tap++)
            {
                (sines[tap], cosines[tap]) = MathF.SinCos((float)(radiansPerSample * tap % Math.Tau));
            }

            spectra[bin] = new Complex[responses.Length];
            for (int index = 0; index < responses.Length; index++)
            {
                float[] taps = direct[index];
                spectra[bin][index] = Complex.FromPolarCoordinates(1, radiansPerSample * delaySamples[index])
                    * new Complex(
                        TensorPrimitives.Dot(taps, cosines.AsSpan(0, taps.Length)),
                        TensorPrimitives.Dot(taps, sines.AsSpan(0, taps.Length)));
            }
        }

        return spectra;
    }

    /// <summary>The first sample within 20 dB of the peak.</summary>
    private static int Onset(ReadOnlySpan<float> samples)
    {
        float threshold = 0.1f * Math.Abs(TensorPrimitives.MaxMagnitude(samples));
        int onset = 0;
        while (Math.Abs(samples[onset]) < threshold)
        {
            onset++;
        }

        return onset;
    }

    /// <summary>Divides by the diffuse-field level, and by the phase of the mean over all directions.</summary>
    private void RemoveCommonResponse(int bin)
    {
        Complex[] both = [.. Responses[0][bin], .. Responses[1][bin]];
        double level = Math.Sqrt(both.Average(value => (value * Complex.Conjugate(value)).Real));
        if (!double.IsNormal(level))
        {
            throw new InvalidInputException("its impulse responses are silent or out of range");
        }

        Complex correction = Complex.FromPolarCoordinates(1 / level, -both.Aggregate(Complex.Add).Phase);
        foreach (Complex[][] ear in Responses)
        {
            for (int direction = 0; direction < Directions.Length; direction++)
            {
                ear[bin][direction] *= correction;
            }
        }
    }

    /// <summary>Below the lowest bin that is not noise, the ears keep their delay and their levels meet.</summary>
    private void ExtendBass()
    {
        int anchor = LowestMeasuredBin;
        while (anchor < HighestBassBin && !IsPlausibleBass(anchor))
        {
            anchor++;
        }

        foreach (Complex[][] ear in Responses)
        {
            for (int bin = 0; bin < anchor; bin++)
            {
                double power = bin / (double)anchor;
                ear[bin] = [.. ear[anchor].Select(value => Complex.Pow(value, power))];
            }
        }
    }

    /// <summary>A head casts little shadow at long wavelengths: levels spread by about 1 dB for every 200 Hz.</summary>
    private bool IsPlausibleBass(int bin) =>
        Responses.SelectMany(ear => ear[bin]).Select(value => 20 * Math.Log10(value.Magnitude + 1e-6))
            .PopulationStandardDeviation() < 1.5 + (bin * Hrtf.SpacingHz / 200);
}
