namespace RealtimeEncoder.Dsp.Spectral;

/// <summary>
/// The paper's resolution at any rate: a square-root Hann window of about 32 ms, a hop of half that, and bins
/// about 31.25 Hz apart. The hop is the nearest size that the FFT takes, such as 720 samples at 44.1 kHz.
/// </summary>
internal sealed record StftLayout
{
    public const int MinSampleRate = 16_000;
    public const int MaxSampleRate = 192_000;

    private const double NominalHopSeconds = 0.016;

    public StftLayout(int sampleRate)
    {
        if (sampleRate is < MinSampleRate or > MaxSampleRate)
        {
            throw new InvalidInputException(
                $"The sample rate is {sampleRate} Hz; use a rate from {MinSampleRate} to {MaxSampleRate} Hz.");
        }

        SampleRate = sampleRate;
        double nominal = sampleRate * NominalHopSeconds;
        HopSamples = Enumerable.Range((int)(nominal / 2), (int)nominal)
            .Where(ComplexFft.Supports).MinBy(hop => Math.Abs(hop - nominal));
    }

    public int SampleRate { get; }

    public int HopSamples { get; }

    public int WindowSamples => 2 * HopSamples;

    public int Bins => HopSamples + 1;

    public double HopSeconds => (double)HopSamples / SampleRate;

    public double BinHz => (double)SampleRate / WindowSamples;

    public double FrequencyHz(int bin) => bin * BinHz;

    /// <summary>The analysis and synthesis window. The squares of overlapping halves sum to 1.</summary>
    public float[] CreateWindow() =>
        [.. Enumerable.Range(0, WindowSamples).Select(index => (float)double.SinPi((double)index / WindowSamples))];
}
