using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace RealtimeEncoder.Dsp.Conditioning;

/// <summary>
/// A smooth curve through a gain for each octave, made of one shelf for each step. It is minimum-phase: it adds no
/// latency, and it corrects a capsule's phase along with its magnitude, as capsules are nearly minimum-phase too.
/// </summary>
internal static class OctaveEqualiser
{
    public const int Bands = 10;
    public const double DecibelsPerNeper = 8.685889638;

    /// <summary>Shelves overlap, so each pass corrects what the last one left; it takes a fifth off or more.</summary>
    private const int Passes = 40;

    /// <summary>The lowest shelf is of first order and lies here, like the roll-off of a capsule.</summary>
    private const double RollOffHz = 22;

    /// <summary>Gains that would need a larger shelf are met only in part.</summary>
    private const double MaxShelfDb = 24;

    /// <summary>From 31.25 Hz to 16 kHz.</summary>
    public static double CentreHz(int band) => 31.25 * (1 << band);

    /// <summary>How many of the bands lie safely below half the sample rate.</summary>
    public static int BandsAt(int sampleRate) => Enumerable.Range(0, Bands).Count(b => CentreHz(b) < 0.45 * sampleRate);

    /// <summary>The filters to run in series; none if there are no gains.</summary>
    public static Biquad[] Design(IReadOnlyList<double> gainsDb, int sampleRate)
    {
        if (gainsDb.All(gain => gain == 0))
        {
            return [];
        }

        double[] stepsDb = new double[BandsAt(sampleRate)];
        for (int pass = 0; pass < Passes; pass++)
        {
            Biquad[] shelves = Shelves(stepsDb, sampleRate);
            double[] missingDb =
                [.. stepsDb.Select((_, b) => gainsDb[b] - LogDb(shelves, CentreHz(b), sampleRate).Real)];
            for (int band = 1; band < stepsDb.Length; band++)
            {
                stepsDb[band] =
                    Math.Clamp(stepsDb[band] + missingDb[band] - missingDb[band - 1], -MaxShelfDb, MaxShelfDb);
            }

            int middle = stepsDb.Length / 2;
            stepsDb[0] += gainsDb[middle] - LogDb(Shelves(stepsDb, sampleRate), CentreHz(middle), sampleRate).Real;
        }

        return Shelves(stepsDb, sampleRate);
    }

    /// <summary>
    /// The gains whose filter comes closest to a response in magnitude and phase, by Gauss-Newton steps. Below 1 kHz
    /// counts most, since an encoder amplifies errors there.
    /// </summary>
    /// <param name="logResponse">The natural logarithm of the response, from a frequency in hertz.</param>
    /// <param name="sampleRate">Bands above half of it repeat the last one below.</param>
    public static double[] Fit(Func<double, Complex> logResponse, int sampleRate)
    {
        int bands = BandsAt(sampleRate);
        double[] hz = [.. Enumerable.Range(0, 3 * (bands - 1)).Select(third => 50 * double.Exp2(third / 3.0))];
        MathNet.Numerics.LinearAlgebra.Vector<double> Misfit(double[] steps)
        {
            Biquad[] shelves = Shelves(steps, sampleRate);
            Complex[] errors = [.. hz.Select(f =>
                (LogDb(shelves, f, sampleRate) - (DecibelsPerNeper * logResponse(f))) / (1 + (f / 1000)))];
            return CreateVector.Dense(
                [.. errors.Select(error => error.Real), .. errors.Select(error => error.Imaginary)]);
        }

        double[] stepsDb = new double[bands];
        for (int pass = 0; pass < 4; pass++)
        {
            const double NudgeDb = 0.01;
            var misfit = Misfit(stepsDb);
            Matrix<double> jacobian = CreateMatrix.DenseOfColumnVectors(stepsDb.Select((_, nudged) =>
                (Misfit([.. stepsDb.Select((db, band) => band == nudged ? db + NudgeDb : db)]) - misfit) / NudgeDb));
            stepsDb = [.. stepsDb.Zip(jacobian.Solve(misfit), (db, excess) =>
                Math.Clamp(db - excess, -MaxShelfDb, MaxShelfDb))];
        }

        Biquad[] fitted = Shelves(stepsDb, sampleRate);
        return [.. Enumerable.Range(0, Bands)
            .Select(b => LogDb(fitted, CentreHz(Math.Min(b, bands - 1)), sampleRate).Real)];
    }

    /// <summary>The gain in dB as the real part, and the phase on the same scale as the imaginary part.</summary>
    private static Complex LogDb(Biquad[] filters, double hz, int sampleRate) => DecibelsPerNeper
        * filters.Aggregate(Complex.Zero, (sum, filter) => sum + Complex.Log(filter.Response(hz, sampleRate)));

    /// <summary>The first step is the gain at 0 Hz; each further one leads up to its band.</summary>
    private static Biquad[] Shelves(double[] stepsDb, int sampleRate) =>
    [
        Biquad.GentleHighShelf(RollOffHz, stepsDb[1], sampleRate).Scaled(Math.Pow(10, stepsDb[0] / 20)),
        .. Enumerable.Range(2, stepsDb.Length - 2)
            .Select(band => Biquad.HighShelf(CentreHz(band) / Math.Sqrt(2), stepsDb[band], sampleRate)),
    ];
}
