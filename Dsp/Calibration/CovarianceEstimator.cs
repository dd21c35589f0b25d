using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>
/// Condenses room sound to a covariance for each narrow band. Loud and quiet moments count alike, so that a few
/// loud ones from one place do not decide. Clipped frames, and frames of mere self-noise, are left out.
/// </summary>
internal sealed class CovarianceEstimator
{
    private const double WindowSeconds = 0.064, LowestHz = 45, HighestHz = 18_000, WidestBandHz = 250;

    /// <summary>Sound needs this many times the power of the band's floor, or self-noise biases its level.</summary>
    private const double AboveFloor = 10;

    /// <summary>With less than this share of its frame's strongest band, a band holds the window's leakage.</summary>
    private const double DynamicRange = 1e-6;

    /// <summary>An input whose floor is this many times the others' has noise of its own, which is taken out.</summary>
    private const double NoisyRatio = 3;

    /// <summary>
    /// A band in which that noise is more than this share of an input's power says nothing of its level.
    /// </summary>
    private const double MaxNoiseShare = 0.2;

    private readonly List<double[]> _floors = [];
    private readonly Rig _rig;
    private readonly RereadableSignal _recording;
    private readonly int[] _channels;
    private readonly RealFft _fft;
    private readonly double _binHz;
    private readonly Range[] _bins;

    /// <summary>The first sample of each frame that is used.</summary>
    private readonly int[] _starts;

    /// <param name="rig">The microphones that are measured.</param>
    /// <param name="recording">It is gone through three times, and only its band powers are kept.</param>
    /// <param name="channels">The recording's channel for each microphone.</param>
    /// <param name="sampleRate">In hertz.</param>
    public CovarianceEstimator(Rig rig, RereadableSignal recording, int[] channels, int sampleRate)
    {
        (_rig, _recording, _channels) = (rig, recording, channels);
        _fft = new RealFft(RealFft.SizeAtLeast((int)(WindowSeconds * sampleRate)));
        _binHz = (double)sampleRate / _fft.Size;
        _bins = [.. BandsOfBins(Math.Min(HighestHz, 0.45 * sampleRate))];

        (bool IsSilent, bool IsClipped)[] frames = InspectFrames();
        _starts = [.. frames.Index().Where(frame => frame.Item is (false, false)).Select(f => f.Index * Hop)];
        ClippedShare = (double)frames.Count(frame => frame.IsClipped) / frames.Length;
        (BandCovariance Band, bool IsClear)[] bands = _starts.Length == 0 ? [] : [.. Measure()];

        // An input that is noise nearly everywhere must stay in sight, to be found faulty.
        bool isMostlyNoise = bands.Count(band => band.IsClear) < bands.Length / 4;
        Bands = [.. bands.Where(band => band.IsClear || isMostlyNoise).Select(band => band.Band)];
    }

    /// <summary>From low to high, without those that held no sound.</summary>
    public IReadOnlyList<BandCovariance> Bands { get; }

    /// <summary>The share of the recording that was left out because an input clipped.</summary>
    public double ClippedShare { get; }

    private int Inputs => _channels.Length;

    private int Hop => _fft.Size / 2;

    /// <summary>
    /// For each input, how far its floor lies above the others' in at least a quarter of the bands, in dB.
    /// </summary>
    /// <param name="trimsDb">What makes the inputs equally loud.</param>
    public double[] ExcessNoiseDb(IReadOnlyList<double> trimsDb)
    {
        double[][] bands = [.. _floors.Select(floors =>
            floors.Zip(trimsDb, (floor, trimDb) => (10 * Math.Log10(floor + 1e-30)) + trimDb).ToArray())];
        return [.. trimsDb.Select((_, input) => bands.Select(db => db[input] - db.Median()).Quantile(0.75))];
    }

    /// <summary>The power in the quietest moments.</summary>
    private static double NoiseFloor(double[] powers) =>
        powers.Chunk(8).Select(quarterSecond => quarterSecond.Average()).Percentile(3);

    /// <summary>The weight of each frame of one band, and whether the band hardly ever rose above its floor.</summary>
    private static (double[] Weights, bool IsSteady) Weigh(double[] powers, double[] strongest)
    {
        double floor = NoiseFloor(powers);
        bool isSteady = powers.Count(power => power > AboveFloor * floor) < powers.Length / 20;
        double Weight(double power, double strongest) =>
            power > DynamicRange * strongest && (isSteady || power > AboveFloor * floor) ? 1 / (power + floor) : 0;
        return ([.. powers.Zip(strongest, Weight)], isSteady);
    }

    /// <summary>A band's power in each frame, in which every input has the same weight whatever its gain.</summary>
    private static double[] Pooled(double[][] byInput)
    {
        double[] levels = [.. byInput.Select(powers => powers.Average() + double.Epsilon)];
        var (pooled, typical) = (new double[byInput[0].Length], levels.Median());
        foreach ((double[] powers, double level) in byInput.Zip(levels).Where(input => input.Second > double.Epsilon))
        {
            TensorPrimitives.MultiplyAdd(powers, typical / level, pooled, pooled);
        }

        return pooled;
    }

    /// <summary>The sum of a·conj(b) over a band.</summary>
    private static Complex Product(SpectralFrame spectrum, int a, int b, Range band)
    {
        ReadOnlySpan<float> aReal = spectrum.Real(a)[band], aImaginary = spectrum.Imaginary(a)[band];
        ReadOnlySpan<float> bReal = spectrum.Real(b)[band], bImaginary = spectrum.Imaginary(b)[band];
        Complex sum = 0;
        for (int bin = 0; bin < aReal.Length; bin++)
        {
            sum += new Complex(aReal[bin], aImaginary[bin]) * new Complex(bReal[bin], -bImaginary[bin]);
        }

        return sum;
    }

    /// <summary>Divides the spectrum into bands of about a sixth of an octave.</summary>
    private IEnumerable<Range> BandsOfBins(double topHz)
    {
        for (int bin = (int)Math.Ceiling(LowestHz / _binHz), width; bin * _binHz < topHz; bin += width)
        {
            width = Math.Clamp(bin / 8, 2, (int)(WidestBandHz / _binHz));
            yield return bin..(bin + width);
        }
    }

    /// <summary>The recording's frames, which overlap by half.</summary>
    private IEnumerable<AudioBuffer> Frames()
    {
        foreach (AudioBuffer frame in _recording.Windows(_channels, _fft.Size, Hop))
        {
            SampleGuard.Clean(frame.All);
            yield return frame;
        }
    }

    /// <summary>
    /// Samples beyond full scale show that the format has room above it. Then only a flat top in the frames with an
    /// input's highest peak is a clip.
    /// </summary>
    private (bool IsSilent, bool IsClipped)[] InspectFrames()
    {
        static (float Peak, bool HasFlatTop) Inspect(ReadOnlySpan<float> samples) => (
            Math.Abs(TensorPrimitives.MaxMagnitude(samples)),
            new ClipDetector(hasHeadroom: true).Process(samples).Count > 0);

        (float Peak, bool HasFlatTop)[][] frames =
            [.. Frames().Select(frame => _channels.Select((_, input) => Inspect(frame[input])).ToArray())];
        float[] highest = [.. _channels.Select((_, input) => frames.Max(frame => frame[input].Peak))];
        bool hasHeadroom = highest.Max() > 1;
        bool IsClipped((float Peak, bool HasFlatTop) heard, int input) => hasHeadroom
            ? heard.HasFlatTop && heard.Peak >= ClipDetector.Level * highest[input]
            : heard.Peak >= ClipDetector.Level;
        return [.. frames.Select(frame => (frame.All(heard => heard.Peak == 0), frame.Where(IsClipped).Any()))];
    }

    private IEnumerable<(BandCovariance Band, bool IsClear)> Measure()
    {
        double[][][] byInput = BandPowers();
        double[][] powers = [.. byInput.Select(Pooled)];
        double[] strongest = [.. _starts.Select((_, frame) => powers.Max(band => band[frame]))];
        (double[] Weights, bool IsSteady)[] weighed = [.. powers.Select(band => Weigh(band, strongest))];
        Complex[][,] sums = WeightedProducts([.. weighed.Select(band => band.Weights)]);
        for (int index = 0; index < _bins.Length; index++)
        {
            (int first, int count) = _bins[index].GetOffsetAndLength(_fft.Bins);
            int frames = weighed[index].Weights.Count(weight => weight > 0);
            _floors.Add([.. byInput[index].Select(NoiseFloor)]);
            bool isClear = TryRemoveNoise(sums[index], _floors[^1], weighed[index].Weights.Sum());
            var band = new BandCovariance(
                (first + ((count - 1) / 2.0)) * _binHz,
                count * _binHz,
                Matrix<Complex>.Build.DenseOfArray(sums[index]));
            if (frames > _starts.Length / 40 && (!weighed[index].IsSteady || IsAcoustic(band, frames * count)))
            {
                yield return (band, isClear);
            }
        }
    }

    /// <summary>
    /// Takes out of each input's power what its floor has beyond the others'. False if little is left.
    /// </summary>
    private static bool TryRemoveNoise(Complex[,] sums, double[] floors, double weight)
    {
        double[] shares =
            [.. floors.Select((floor, input) => floor * weight / (sums[input, input].Real + double.Epsilon))];
        double usual = shares.Median();
        foreach ((int input, double share) in shares.Index().Where(share => share.Item > NoisyRatio * usual))
        {
            sums[input, input] *= 1 - Math.Min(MaxNoiseShare, share - usual);
        }

        return shares.Max() - usual < MaxNoiseShare;
    }

    /// <summary>Steady sound is told from self-noise by being more coherent than chance, as diffuse sound is.</summary>
    private bool IsAcoustic(BandCovariance band, int values)
    {
        // Under a Hann window, about half of the values are independent.
        double chance = 2.0 / values, diffuse = BandCovariance.MeanSquareOfPairs(band.DiffuseCoherence(_rig));
        return BandCovariance.MeanSquareOfPairs(band.Coherence) > Math.Max(3 * chance, diffuse / 4);
    }

    /// <summary>The powers, as [band][input][frame].</summary>
    private double[][][] BandPowers()
    {
        double[][][] powers =
            [.. _bins.Select(_ => Enumerable.Range(0, Inputs).Select(_ => new double[_starts.Length]).ToArray())];
        foreach ((int frame, SpectralFrame spectrum) in Spectra().Index())
        {
            for (int band = 0; band < _bins.Length; band++)
            {
                for (int input = 0; input < Inputs; input++)
                {
                    powers[band][input][frame] = Product(spectrum, input, input, _bins[band]).Real;
                }
            }
        }

        return powers;
    }

    private Complex[][,] WeightedProducts(double[][] weights)
    {
        Complex[][,] sums = [.. _bins.Select(_ => new Complex[Inputs, Inputs])];
        foreach ((int frame, SpectralFrame spectrum) in Spectra().Index())
        {
            for (int band = 0; band < _bins.Length; band++)
            {
                for (int a = 0; a < Inputs && weights[band][frame] > 0; a++)
                {
                    for (int b = 0; b <= a; b++)
                    {
                        sums[band][a, b] += weights[band][frame] * Product(spectrum, a, b, _bins[band]);
                        sums[band][b, a] = Complex.Conjugate(sums[band][a, b]);
                    }
                }
            }
        }

        return sums;
    }

    /// <summary>Each frame in turn, in one object that the next overwrites.</summary>
    private IEnumerable<SpectralFrame> Spectra()
    {
        float[] window = [.. Window.HannPeriodic(_fft.Size).Select(value => (float)value)];
        var (windowed, spectrum) = (new AudioBuffer(Inputs, _fft.Size), new SpectralFrame(Inputs, _fft.Bins));
        foreach (AudioBuffer frame in Frames().Where((_, index) => _starts.BinarySearch(index * Hop) >= 0))
        {
            for (int input = 0; input < Inputs; input++)
            {
                TensorPrimitives.Multiply(frame[input], window, windowed[input]);
            }

            _fft.Forward(windowed, spectrum);
            yield return spectrum;
        }
    }
}
