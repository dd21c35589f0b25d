using System.Numerics;
using MathNet.Numerics;
using RealtimeEncoder.Dsp.Arrays;

namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>When one clap reached each input.</summary>
/// <param name="Metres">The arrival times as lengths of path, from an arbitrary start.</param>
/// <param name="LevelsDb">Of the direct sound in the middle of the spectrum.</param>
/// <param name="Coherence">From 0 to 1: how alike the inputs are once they are aligned.</param>
internal sealed record Arrivals(double[] Metres, double[] LevelsDb, double Coherence);

/// <summary>
/// Time differences of arrival, by generalised cross-correlation of the first milliseconds of a clap, before the room's
/// reflections come. The spectrum is whitened wherever it stands above the noise. Each input's window follows its own
/// arrival time, so that all are cut alike.
/// </summary>
internal sealed class ClapTiming
{
    private const double LowestHz = 400, HighestHz = 16_000, StepHz = 160, LevelTopHz = 2500;

    /// <summary>The window opens this long before the onset.</summary>
    private const double LeadSeconds = 0.0008;

    /// <summary>How far the onsets, and then a first alignment, may be off.</summary>
    private const double WideSeconds = 0.0005, NarrowSeconds = 0.00008;

    /// <summary>A frequency counts half at this ratio of signal to noise.</summary>
    private const double HalfWeightRatio = 30;

    private const int NoiseWindows = 5, Passes = 3;

    private readonly int _sampleRate;
    private readonly double _windowSeconds;

    /// <param name="windowSeconds">How much of each clap to use, from its onset.</param>
    public ClapTiming(IReadOnlyList<Clap> claps, int sampleRate, double windowSeconds)
    {
        (_sampleRate, _windowSeconds) = (sampleRate, windowSeconds);
        FrequenciesHz = Generate.LinearRange(LowestHz, StepHz, Math.Min(HighestHz, 0.45 * sampleRate));
        Inverted = new bool[claps[0].Onsets.Length];
        double[] votes = new double[Inverted.Length];
        foreach (Clap clap in claps)
        {
            Complex[][] spectra = Whitened(clap, OnsetSeconds(clap), null);
            for (int input = 0; input < votes.Length; input++)
            {
                // The correlation's largest peak is negative if the input's polarity opposes the first input's.
                double[] correlation = Correlation(Cross(spectra[input], spectra[0]), WideSeconds);
                votes[input] += correlation.Max() + correlation.Min();
            }
        }

        bool firstIsOdd = 2 * votes.Count(vote => vote < 0) > votes.Length;
        Inverted = [.. votes.Select(vote => vote < 0 != firstIsOdd)];
    }

    public double[] FrequenciesHz { get; }

    /// <summary>The inputs whose polarity opposes the majority's.</summary>
    public bool[] Inverted { get; }

    /// <summary>A quarter of the shortest period, so that a peak cannot slip between two lags.</summary>
    private double LagSeconds => 0.25 / FrequenciesHz[^1];

    /// <summary>
    /// Aligns the inputs with the one that hears the clap best, and then each with the sum of the rest.
    /// </summary>
    public Arrivals Measure(Clap clap)
    {
        double[] seconds = OnsetSeconds(clap);
        Complex[][] spectra = Whitened(clap, seconds, null);
        Complex[] clearest = spectra.MaxBy(Energy)!;
        return Align(
            clap, [.. seconds.Select((time, input) => time + Lag(Cross(spectra[input], clearest), WideSeconds))], null);
    }

    /// <summary>Measures again, with what an obstacle or a pattern does to the sound taken out.</summary>
    /// <param name="expectedMetres">The arrivals that a fit expects, on the scale of <see cref="Measure"/>.</param>
    /// <param name="shading">Each input's response at the <see cref="FrequenciesHz"/>, without its delay.</param>
    public Arrivals Remeasure(Clap clap, double[] expectedMetres, Complex[][] shading)
    {
        double[] seconds = [.. expectedMetres.Select(metres => metres / RadialResponse.SpeedOfSoundMetresPerSecond)];
        double drift =
            OnsetSeconds(clap).Zip(seconds, (onset, time) => onset - time).Order().ElementAt(seconds.Length / 2);
        return Align(clap, [.. seconds.Select(time => time + drift)], shading);
    }

    private static double Energy(Complex[] spectrum) => spectrum.Sum(value => value.MagnitudeSquared());

    private static Complex[] Cross(Complex[] a, Complex[] b) => [.. a.Zip(b, (x, y) => x * y.Conjugate())];

    private double[] OnsetSeconds(Clap clap) => [.. clap.Onsets.Select(onset => (double)onset / _sampleRate)];

    private Arrivals Align(Clap clap, double[] seconds, Complex[][]? shading)
    {
        int inputs = seconds.Length;
        double coherence = 0;
        for (int pass = 0; pass < Passes; pass++)
        {
            Complex[][] spectra = Whitened(clap, seconds, shading);
            Complex[] sum = spectra.Aggregate((a, b) => [.. a.Zip(b, Complex.Add)]);
            coherence = ((Energy(sum) / (spectra.Sum(Energy) + double.Epsilon)) - 1) / (inputs - 1);
            for (int input = 0; input < inputs; input++)
            {
                Complex[] others = [.. sum.Zip(spectra[input], Complex.Subtract)];
                seconds[input] += Lag(Cross(spectra[input], others), NarrowSeconds) * (inputs - 1) / inputs;
            }
        }

        int levelBins = FrequenciesHz.Count(hz => hz <= LevelTopHz);
        return new(
            [.. seconds.Select(time => time * RadialResponse.SpeedOfSoundMetresPerSecond)],
            [.. seconds.Select((time, input) =>
                10 * Math.Log10(Energy(Spectrum(clap.Excerpt[input], time)[..levelBins]) + 1e-30))],
            coherence);
    }

    /// <summary>The inputs at equal level and polarity, with the phase of each counted from its own time.</summary>
    private Complex[][] Whitened(Clap clap, double[] seconds, Complex[][]? shading)
    {
        var spectra = new Complex[seconds.Length][];
        double[] signal = new double[FrequenciesHz.Length], noise = new double[FrequenciesHz.Length];
        for (int input = 0; input < spectra.Length; input++)
        {
            Complex[] spectrum = spectra[input] = Spectrum(clap.Excerpt[input], seconds[input]);
            Complex[] quiet = Spectrum(clap.Excerpt[input], LeadSeconds + (input % NoiseWindows * _windowSeconds));
            double scale = (Inverted[input] ? -1 : 1) / Math.Sqrt(Energy(spectrum) + 1e-30);
            for (int bin = 0; bin < spectrum.Length; bin++)
            {
                spectrum[bin] *= scale * Complex.FromPolarCoordinates(1, -(shading?[input][bin].Phase ?? 0));
                signal[bin] += spectrum[bin].MagnitudeSquared();
                noise[bin] += scale * scale * quiet[bin].MagnitudeSquared();
            }
        }

        // Without noise, the window's leakage is the floor.
        double leakage = 1e-3 * signal.Max();
        double[] gains = [.. signal.Zip(noise, (s, n) => 1 / Math.Sqrt(s + (HalfWeightRatio * n) + leakage + 1e-30))];
        return [.. spectra.Select(spectrum => spectrum.Zip(gains, (value, gain) => value * gain).ToArray())];
    }

    /// <summary>The spectrum under a window with raised-cosine edges, which may begin between samples.</summary>
    private Complex[] Spectrum(ReadOnlySpan<float> samples, double onsetSeconds)
    {
        var spectrum = new Complex[FrequenciesHz.Length];
        int first = Math.Max(0, (int)Math.Ceiling((onsetSeconds - LeadSeconds) * _sampleRate));
        double end = Math.Min(samples.Length, (onsetSeconds + _windowSeconds) * _sampleRate);
        for (int index = first; index < end; index++)
        {
            double time = ((double)index / _sampleRate) - onsetSeconds;
            double edge = Math.Min(1, 2 * Math.Min(1 + (time / LeadSeconds), 1 - (time / _windowSeconds)));
            Complex turn = Complex.FromPolarCoordinates(1, -Math.Tau * StepHz * time);
            Complex term = Complex.FromPolarCoordinates(
                samples[index] * (1 - double.CosPi(edge)) / 2, -Math.Tau * LowestHz * time);
            for (int bin = 0; bin < spectrum.Length; bin++, term *= turn)
            {
                spectrum[bin] += term;
            }
        }

        return spectrum;
    }

    /// <summary>The cross-correlation at every <see cref="LagSeconds"/>, up to the reach on either side.</summary>
    private double[] Correlation(Complex[] cross, double reachSeconds)
    {
        int steps = (int)Math.Ceiling(reachSeconds / LagSeconds);
        return [.. Enumerable.Range(-steps, (2 * steps) + 1)
            .Select(step => CorrelationAt(cross, step * LagSeconds).Value)];
    }

    /// <summary>The correlation's highest peak, made exact by Newton's method.</summary>
    private double Lag(Complex[] cross, double reachSeconds)
    {
        double[] correlation = Correlation(cross, reachSeconds);
        double lag = (correlation.IndexOf(correlation.Max()) - (correlation.Length / 2)) * LagSeconds;
        for (int step = 0; step < 2; step++)
        {
            (_, double slope, double curvature) = CorrelationAt(cross, lag);
            lag -= curvature < 0 ? Math.Clamp(slope / curvature, -LagSeconds, LagSeconds) : 0;
        }

        return lag;
    }

    private (double Value, double Slope, double Curvature) CorrelationAt(Complex[] cross, double lagSeconds)
    {
        Complex turn = Complex.FromPolarCoordinates(1, Math.Tau * StepHz * lagSeconds);
        Complex phase = Complex.FromPolarCoordinates(1, Math.Tau * LowestHz * lagSeconds);
        (double value, double slope, double curvature) = (0, 0, 0);
        for (int bin = 0; bin < cross.Length; bin++, phase *= turn)
        {
            (Complex term, double omega) = (cross[bin] * phase, Math.Tau * FrequenciesHz[bin]);
            (value, slope, curvature) =
                (value + term.Real, slope - (omega * term.Imaginary), curvature - (omega * omega * term.Real));
        }

        return (value, slope, curvature);
    }
}
