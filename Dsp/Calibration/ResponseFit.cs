using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Rigs;
using static RealtimeEncoder.Dsp.Calibration.MismatchModel;
using static RealtimeEncoder.Dsp.Conditioning.OctaveEqualiser;
using Reals = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>
/// Fits the <see cref="MismatchModel"/> and inverts it. An equaliser that follows the room's chance ripples does
/// more harm than good, so an input's bass or treble is equalised only where the evidence demands it.
/// </summary>
internal sealed class ResponseFit
{
    /// <summary>Twice the log odds that admit an equaliser. It is high, as neighbouring bands err together.</summary>
    private const double RequiredEvidence = 30;

    /// <summary>
    /// Added for each input that is equalised, so that one odd capsule does not drag the others along.
    /// </summary>
    private const double EvidencePerInput = 10;

    /// <summary>The prior variance of a shelf that is held flat.</summary>
    private const double Flat = 1e-12;

    /// <summary>A room's own ripples reach this in the treble, so less is not blamed on a capsule.</summary>
    private const double RippleDb = 1;

    private const int FirstTrebleTerm = 5;

    /// <summary>The sizes of shelf that are tried, as standard deviations in dB.</summary>
    private static readonly double[] ShelfSizesDb = [0.5, 1.5, 4.5];

    /// <summary>
    /// The ways in which capsules differ, as the relative size of each shelf: in the corner of their bass roll-off,
    /// which shows mainly as phase far above it; anywhere in the bass; and anywhere in the treble.
    /// </summary>
    private static readonly double[][] Shapes = [[2, 0.7], [2, 1, 1, 1], [0, 0, 0, 0, 1, 1, 1, 1, 1]];

    public ResponseFit(Rig rig, IReadOnlyList<BandCovariance> bands, int sampleRate, double directness)
    {
        var model = new MismatchModel(rig, sampleRate, directness);
        var equations = new NormalEquations([.. bands.SelectMany(model.Observe)], model.Variances(Variance(5)));
        int[] inputs = [.. Enumerable.Range(0, rig.Microphones.Length)];

        // Either a few capsules are odd, or all of them differ.
        int[][] singles = [.. inputs.Select(input => new[] { input })];
        Hypothesis chosen = new[] { singles, [.. singles, inputs] }
            .Select(groups => Admit(equations, model.Variances(Flat), groups)).MaxBy(hypothesis => hypothesis.Score)!;
        (Reals mean, Matrix<double> covariance) =
            equations.Solve(
                WithoutRipples(model, chosen.Variances, equations.Solve(chosen.Variances).Mean, inputs, bands));
        double typicalGain = inputs.Select(input => mean[IndexOf(input, 0)]).Median();
        Corrections = [.. inputs.Select(input =>
            Correction(model, mean, input, typicalGain, sampleRate, bands[^1].TopHz))];
        UncertaintyDb = inputs.Max(input =>
        {
            var fromMean = Reals.Build.Dense(mean.Count);
            Array.ForEach(inputs, other => fromMean[IndexOf(other, 0)] = -1.0 / inputs.Length);
            fromMean[IndexOf(input, 0)] += 1;
            return DecibelsPerNeper * Math.Sqrt(fromMean * (covariance * fromMean));
        });
    }

    /// <summary>What brings each input to the median one.</summary>
    public IReadOnlyList<InputCorrection> Corrections { get; }

    /// <summary>The standard error of the least certain trim.</summary>
    public double UncertaintyDb { get; }

    private static double Variance(double sizeDb) => Math.Pow(sizeDb / DecibelsPerNeper, 2);

    /// <summary>Frees the set of shelves that gains most evidence, and so on while that exceeds the penalty.</summary>
    private static Hypothesis Admit(NormalEquations equations, double[] flat, IEnumerable<int[]> groups)
    {
        var best = new Hypothesis(flat, equations.Evidence(flat), 0);
        while (true)
        {
            Hypothesis next = (
                from inputs in groups
                from shape in Shapes
                from sizeDb in ShelfSizesDb
                let variances = Freed(best.Variances, inputs, shape, sizeDb)
                let penalty = best.Penalty + RequiredEvidence + (EvidencePerInput * inputs.Length)
                select new Hypothesis(variances, equations.Evidence(variances), penalty)).MaxBy(trial => trial.Score)!;
            if (!(next.Score > best.Score))
            {
                return best;
            }

            best = next;
        }
    }

    /// <summary>
    /// Holds the treble of those inputs flat whose fitted shelves stay small wherever there was sound.
    /// </summary>
    private static double[] WithoutRipples(
        MismatchModel model, double[] variances, Reals mean, int[] inputs, IReadOnlyList<BandCovariance> bands)
    {
        double[] kept = [.. variances];
        int[] treble = [.. Enumerable.Range(FirstTrebleTerm, Terms - FirstTrebleTerm)];
        foreach (int input in inputs.Where(input => bands.All(band => DecibelsPerNeper
            * Math.Abs(
                treble.Sum(term => mean[IndexOf(input, term)] * model.Term(term, band.CentreHz).Real)) < RippleDb)))
        {
            Array.ForEach(treble, term => kept[IndexOf(input, term)] = Flat);
        }

        return kept;
    }

    private static double[] Freed(double[] variances, int[] inputs, double[] shape, double sizeDb)
    {
        double[] freed = [.. variances];
        foreach (int input in inputs)
        {
            for (int term = 1; term <= shape.Length; term++)
            {
                freed[IndexOf(input, term)] += Variance(sizeDb * shape[term - 1]);
            }
        }

        return freed;
    }

    private static InputCorrection Correction(
        MismatchModel model, Reals mean, int input, double typicalGain, int sampleRate, double topHz)
    {
        // Adding 0 turns −0 into 0, which reads better in a rig file.
        static double Rounded(double db, double limitDb) => Math.Round(Math.Clamp(db, -limitDb, limitDb), 2) + 0;

        double[] shelves = [.. Enumerable.Range(1, Terms - 1).Select(term => mean[IndexOf(input, term)])];
        Complex Inverse(double hz) => shelves.Index()
            .Aggregate(Complex.Zero, (sum, shelf) => sum - (shelf.Item * model.Term(shelf.Index + 1, hz)));

        double trimDb = DecibelsPerNeper * (typicalGain - mean[IndexOf(input, 0)]);

        // An octave above the sound gets nothing. One below it may: a roll-off there turns the phase of what was heard.
        double[] responseDb = [.. Fit(Inverse, sampleRate).Select((db, band) =>
            CentreHz(band) / Math.Sqrt(2) < topHz ? Rounded(db, InputCorrection.MaxResponseDb) : 0)];
        return new InputCorrection(Rounded(trimDb, InputCorrection.MaxTrimDb))
        {
            ResponseDb = responseDb.Any(db => db != 0) ? responseDb : [],
        };
    }

    /// <summary>The priors of the unknowns, their evidence, and the penalty for the shelves that are free.</summary>
    private sealed record Hypothesis(double[] Variances, double Evidence, double Penalty)
    {
        public double Score => Evidence - Penalty;
    }
}
