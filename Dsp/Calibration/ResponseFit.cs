using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Rigs;
using static RealtimeEncoder.Dsp.Calibration.MismatchModel;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>
/// Fits the <see cref="MismatchModel"/> and inverts it. An equaliser that follows the room's chance ripples does
/// more harm than good, so an input's bass or treble is equalised only where the evidence demands it.
/// </summary>
internal sealed class ResponseFit
{
    /// <summary>Twice the log odds that admit an equaliser. It is high, as neighbouring bands err together.</summary>
    private const double RequiredEvidence = 40;

    /// <summary>The prior variance of a shelf that is held flat.</summary>
    private const double Flat = 1e-12;

    /// <summary>The sizes of shelf that are tried, as standard deviations in dB.</summary>
    private static readonly double[] ShelfSizesDb = [0.4, 1.2, 3.6];

    /// <summary>
    /// The ways in which capsules differ, as the relative size of each shelf: in the corner of their bass roll-off,
    /// which shows mainly as phase far above it; anywhere in the bass; and anywhere in the treble.
    /// </summary>
    private static readonly double[][] Shapes = [[1, 0.25, 0.06], [1, 1, 1, 1], [0, 0, 0, 0, 1, 1, 1, 1, 1]];

    public ResponseFit(Rig rig, IReadOnlyList<RoomBand> bands, int sampleRate, double directness)
    {
        var model = new MismatchModel(rig, sampleRate, directness);
        var equations = new NormalEquations([.. bands.SelectMany(model.Observe)], model.Variances(Variance(2)));
        int[] inputs = [.. Enumerable.Range(0, rig.Microphones.Length)];
        (Vector<double> mean, Matrix<double> covariance) =
            equations.Solve(AdmitShelves(equations, model.Variances(Flat), inputs));

        double typicalGain = inputs.Select(input => mean[IndexOf(input, 0)]).Median();
        Corrections = [.. inputs.Select(input => Correction(model, mean, input, typicalGain, sampleRate))];
        UncertaintyDb = inputs.Max(input =>
        {
            var fromMean = Vector<double>.Build.Dense(mean.Count);
            Array.ForEach(inputs, other => fromMean[IndexOf(other, 0)] = (other == input ? 1 : 0) - (1.0 / inputs.Length));
            return DecibelsPerNeper * Math.Sqrt(fromMean * (covariance * fromMean));
        });
    }

    /// <summary>What brings each input to the median one.</summary>
    public IReadOnlyList<InputCorrection> Corrections { get; }

    /// <summary>The standard error of the least certain trim.</summary>
    public double UncertaintyDb { get; }

    private static double Variance(double sizeDb) => Math.Pow(sizeDb / DecibelsPerNeper, 2);

    /// <summary>Frees one set of shelves after another, the most telling first.</summary>
    private static double[] AdmitShelves(NormalEquations equations, double[] variances, int[] inputs)
    {
        int[][] groups = [.. inputs.Select(input => new[] { input }), inputs];
        List<(int[] Inputs, double[] Shape)> held = [.. groups.SelectMany(_ => Shapes, (group, shape) => (group, shape))];
        while (held.Count > 0)
        {
            var (shelves, trial, evidence) = held
                .SelectMany(_ => ShelfSizesDb, (shelves, sizeDb) =>
                {
                    double[] trial = Freed(variances, shelves.Inputs, shelves.Shape, sizeDb);
                    return (shelves, trial, Evidence: equations.Evidence(trial));
                })
                .MaxBy(candidate => candidate.Evidence);
            if (!(evidence - equations.Evidence(variances) > RequiredEvidence))
            {
                break;
            }

            variances = trial;
            held.Remove(shelves);
        }

        return variances;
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
        MismatchModel model, Vector<double> mean, int input, double typicalGain, int sampleRate)
    {
        static double Undo(double nepers, double limitDb) =>
            Math.Round(Math.Clamp(-DecibelsPerNeper * nepers, -limitDb, limitDb), 2) + 0;

        double[] responseDb = [.. Enumerable.Range(0, OctaveEqualiser.Bands).Select(band =>
        {
            double hz = OctaveEqualiser.CentreHz(Math.Min(band, OctaveEqualiser.BandsAt(sampleRate) - 1));
            double nepers = Enumerable.Range(1, OctaveEqualiser.Bands - 1)
                .Sum(term => mean[IndexOf(input, term)] * model.Term(term, hz).Real);
            return Undo(nepers, InputCorrection.MaxResponseDb);
        })];
        return new InputCorrection(Undo(mean[IndexOf(input, 0)] - typicalGain, InputCorrection.MaxTrimDb))
        {
            ResponseDb = responseDb.Any(db => db != 0) ? responseDb : [],
        };
    }
}
