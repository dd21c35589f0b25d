using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Spherical;
using Reals = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>
/// Fits capsules, input delays and claps together to the arrival times: Levenberg-Marquardt, with each clap's own
/// unknowns eliminated by the Schur complement. Claps and single arrivals that do not fit are weighted down, and the
/// scatter is learned from the residuals.
/// </summary>
internal sealed class BundleAdjustment
{
    /// <summary>Unknowns of an input (x, y, z, delay) and of a clap (two angles, curvature, start).</summary>
    private const int Unknowns = 4;

    private const int Rounds = 3, StepsPerRound = 12;

    /// <summary>No timing is trusted beyond this, which is a hundredth of a sample at 48 kHz.</summary>
    private const double LeastScatterMetres = 0.00006;

    /// <summary>An arrival counts half at this many standard deviations, and a clap at this mean square.</summary>
    private const double ArrivalTolerance = 3, ClapTolerance = 6;

    /// <summary>Twice the log odds against each input having a delay of its own.</summary>
    private const double DelayPenalty = 5;

    /// <summary>The step of the forward differences that give the Jacobians.</summary>
    private const double DifferenceStep = 1e-7;

    private static readonly Direction[] Grid = SphereGrid.Fibonacci(120);

    private readonly IReadOnlyList<double[]> _arrivals;
    private readonly bool[] _isUsable;
    private readonly int _inputs;

    /// <param name="isUsable">An unusable clap is still located, but does not move the rig.</param>
    public BundleAdjustment(
        IReadOnlyList<double[]> arrivalsMetres, bool[] isUsable, ArrayGeometry guess, ArrayPrior prior)
    {
        (_arrivals, _isUsable, _inputs) = (arrivalsMetres, isUsable, guess.Positions.Length);
        Direction normal = prior.HoldsHeights ? Direction.FromDegrees(0, 90) : guess.Positions.PrincipalAxes()[0].Axis;
        Model = new(prior, normal, Math.Max(LeastScatterMetres, 0.03 * guess.Positions.Centred().RootMeanSquare()));
        Geometry = prior.HasDelays ? guess : guess with { DelaysMetres = new double[_inputs] };
        for (int round = 0; round < Rounds; round++)
        {
            Geometry = Geometry with { Sources = [.. Claps.Select(Locate)] };
            double damping = 1e-3;
            for (int step = 0; step < StepsPerRound && TryStep(ref damping); step++)
            {
                Model = Model with { ScatterMetres = Scatter() };
            }
        }

        Weights = [.. Claps.Select(ClapWeight)];
    }

    public ArrayGeometry Geometry { get; private set; }

    public ArrivalModel Model { get; private set; }

    /// <summary>The weight that each clap had in the fit, from 0 to 1.</summary>
    public double[] Weights { get; }

    private IEnumerable<int> Claps => Enumerable.Range(0, _arrivals.Count);

    private int RigUnknowns => (Unknowns * _inputs) + 1;

    /// <summary>How many of a clap's arrival times are left over once its direction and start are fitted.</summary>
    private int DegreesOfFreedom => _inputs - 3;

    /// <summary>The fit that explains the same arrival times best, judged at the least scatter that any has.</summary>
    public static BundleAdjustment Best(IEnumerable<BundleAdjustment> fits)
    {
        BundleAdjustment[] all = [.. fits];
        double scatterMetres = all.Min(fit => fit.Model.ScatterMetres);
        return all.MinBy(fit => fit.Cost(scatterMetres) is var cost && double.IsNaN(cost) ? double.MaxValue : cost)!;
    }

    /// <summary>Each capsule's standard error in space, apart from any movement of the rig as a whole.</summary>
    public double[] UncertaintiesMetres()
    {
        Matrix<double> covariance = Reduce([.. Claps.Select(Linearise)], 0).Information.Inverse();
        Matrix<double> positions = Matrix<double>.Build.Dense(
            3 * _inputs, 3 * _inputs, (a, b) => covariance[(a / 3 * Unknowns) + (a % 3), (b / 3 * Unknowns) + (b % 3)]);
        Matrix<double> motions = Matrix<double>.Build.DenseOfColumns(PointCloud.Axes.SelectMany(axis => new[]
        {
            Geometry.Positions.Select(_ => axis), Geometry.Positions.Select(axis.Cross),
        }).Select(motion => motion.SelectMany(p => new[] { p.X, p.Y, p.Z })));
        Matrix<double> shape = Matrix<double>.Build.DenseIdentity(3 * _inputs) - (motions * motions.PseudoInverse());
        return [.. (shape * positions * shape).Diagonal().Chunk(3).Select(axes => Math.Sqrt(Math.Abs(axes.Sum())))];
    }

    /// <summary>The arrival times that the fit expects of a clap.</summary>
    public double[] ExpectedMetres(int clap) => [.. Geometry.Positions.Zip(
        Geometry.DelaysMetres, (capsule, delay) => Model.ExpectedMetres(Geometry.Sources[clap], capsule, delay))];

    private static ClapSource Moved(ClapSource source, Reals step)
    {
        (Position first, Position second) = source.Direction.Tangents();
        return new(
            Direction.Towards(source.Direction.At(1) + (first * step[0]) + (second * step[1])),
            Math.Clamp(source.Curvature + step[2], -2, 5),
            source.StartMetres + step[3]);
    }

    private static ArrayGeometry Moved(ArrayGeometry geometry, Reals step) => geometry with
    {
        Positions = [.. geometry.Positions.Select((position, input) =>
            position
                + new Position(step[Unknowns * input], step[(Unknowns * input) + 1], step[(Unknowns * input) + 2]))],
        DelaysMetres = [.. geometry.DelaysMetres.Select((delay, input) => delay + step[(Unknowns * input) + 3])],
        MeanCurvature = geometry.MeanCurvature + step[^1],
    };

    private static Matrix<double> Jacobian(double[] residuals, int unknowns, Func<Reals, double[]> residualsAfter) =>
        Matrix<double>.Build.DenseOfColumnArrays(Enumerable.Range(0, unknowns).Select(unknown =>
            residualsAfter(Reals.Build.Dense(unknowns, index => index == unknown ? DifferenceStep : 0))
                .Zip(residuals, (after, before) => (after - before) / DifferenceStep).ToArray()));

    private static Matrix<double> Damped(Matrix<double> information, double damping) =>
        information.MapIndexed((a, b, value) => a == b ? (value * (1 + damping)) + 1e-6 : value, Zeros.Include);

    private static double SumOfSquares(double[] residuals, double[] scales) =>
        residuals.Zip(scales, (residual, scale) => residual * residual * scale * scale).Sum();

    /// <summary>
    /// Twice the negative log-likelihood under Student's t, with each clap's own unknowns integrated out as Laplace
    /// would. Without that, a huge rig with all claps on one side would explain anything.
    /// </summary>
    private double Cost(double scatterMetres)
    {
        const int TailDegrees = 4;
        ArrivalModel model = Model with { ScatterMetres = scatterMetres };
        double OfClap(int clap)
        {
            ClapSource source = Geometry.Sources[clap];
            double[] residuals = model.OfClap(Geometry, source, _arrivals[clap]);
            Matrix<double> jacobian =
                Jacobian(residuals, Unknowns, step => model.OfClap(Geometry, Moved(source, step), _arrivals[clap]));
            return ((TailDegrees + DegreesOfFreedom) * Math.Log(1 + (residuals[..^1].Sum(r => r * r) / TailDegrees)))
                + Math.Log(Damped(jacobian.TransposeThisAndMultiply(jacobian), 0).Determinant());
        }

        return (Model.Prior.HasDelays ? DelayPenalty * (_inputs - 1) : 0) + Claps.Where(c => _isUsable[c]).Sum(OfClap);
    }

    /// <summary>
    /// The square roots of the residuals' Cauchy weights. With fewer than six inputs, a wrong arrival time cannot be
    /// told from the others, so all have the weight 1.
    /// </summary>
    private double[] Scales(double[] residuals) => [.. residuals.Select((residual, row) =>
        row < _inputs && DegreesOfFreedom > 2 ? 1 / double.Hypot(1, residual / ArrivalTolerance) : 1)];

    private double[] Residuals(int clap, ClapSource source) => Model.OfClap(Geometry, source, _arrivals[clap]);

    private double Misfit(int clap, ClapSource source)
    {
        double[] residuals = Residuals(clap, source);
        return SumOfSquares(residuals[..^1], Scales(residuals));
    }

    private double ClapWeight(int clap) => _isUsable[clap]
        ? 1 / (1 + Math.Pow(Misfit(clap, Geometry.Sources[clap]) / (ClapTolerance + (2 * DegreesOfFreedom)), 2))
        : 0;

    /// <summary>
    /// Estimates the scatter by comparing the median misfit with the median of χ² (by Wilson and Hilferty's
    /// approximation), less the share of it that the rig's unknowns absorb.
    /// </summary>
    private double Scatter()
    {
        double[] misfits =
            [.. Claps.Where(clap => _isUsable[clap]).Select(clap => Misfit(clap, Geometry.Sources[clap]))];
        double absorbed = (3.0 * _inputs) - 6 + (Model.Prior.HasDelays ? _inputs - 1 : 0);
        double median = DegreesOfFreedom * Math.Pow(1 - (2.0 / (9 * DegreesOfFreedom)), 3);
        double expected = median * Math.Max(0.2, 1 - (absorbed / (misfits.Length * DegreesOfFreedom)));
        return Math.Max(
            LeastScatterMetres, Model.ScatterMetres * Math.Clamp(Math.Sqrt(misfits.Median() / expected), 0.5, 2));
    }

    /// <summary>
    /// Fits one clap to the present rig. It starts from its present direction, from the best direction of a grid, and
    /// from the mirror image of that in the rig's plane, and keeps the best result.
    /// </summary>
    private ClapSource Locate(int clap)
    {
        ClapSource Timed(Direction direction)
        {
            var source = new ClapSource(direction, Geometry.MeanCurvature, 0);
            return source with { StartMetres = -Model.ScatterMetres * Residuals(clap, source)[.._inputs].Median() };
        }

        ClapSource Refined(ClapSource source)
        {
            for (int step = 0; step < 4; step++)
            {
                (Matrix<double> jacobian, Reals residuals, _) = LineariseSource(clap, source);
                ClapSource next = Moved(
                    source, -Damped(jacobian.TransposeThisAndMultiply(jacobian), 1e-3).Solve(residuals * jacobian));
                source = Misfit(clap, next) < Misfit(clap, source) ? next : source;
            }

            return source;
        }

        // A first guess at the geometry has no sources yet.
        ClapSource[] present = clap < Geometry.Sources.Length ? [Geometry.Sources[clap]] : [];
        if (present is [var known] && Misfit(clap, known) < DegreesOfFreedom)
        {
            return known;
        }

        ClapSource best = Grid.Select(Timed).MinBy(source => Residuals(clap, source).Sum(Math.Abs));
        ClapSource[] starts =
            [.. present.Select(source => Timed(source.Direction)), best, Timed(best.Direction.Mirrored(Model.Normal))];
        return starts.Select(Refined).Concat(present).MinBy(source => Misfit(clap, source));
    }

    private (Matrix<double> Jacobian, Reals Residuals, double[] Scales) LineariseSource(int clap, ClapSource source)
    {
        double[] residuals = Residuals(clap, source), scales = Scales(residuals);
        Matrix<double> jacobian = Jacobian(residuals, Unknowns, step => Residuals(clap, Moved(source, step)));
        return (
            jacobian.MapIndexed((row, _, slope) => slope * scales[row]),
            Reals.Build.Dense(residuals.Length, row => residuals[row] * scales[row]),
            scales);
    }

    private ClapRows Linearise(int clap)
    {
        ClapSource source = Geometry.Sources[clap];
        (Matrix<double> own, Reals residuals, double[] scales) = LineariseSource(clap, source);
        var rig = Matrix<double>.Build.Dense(own.RowCount, RigUnknowns);
        for (int input = 0; input < _inputs; input++)
        {
            (Position capsule, double scale) = (Geometry.Positions[input], scales[input] / Model.ScatterMetres);
            double before = Model.ExpectedMetres(source, capsule, 0);
            for (int axis = 0; axis < PointCloud.Axes.Count; axis++)
            {
                double after = Model.ExpectedMetres(source, capsule + (PointCloud.Axes[axis] * DifferenceStep), 0);
                rig[input, (Unknowns * input) + axis] = scale * (after - before) / DifferenceStep;
            }

            rig[input, (Unknowns * input) + 3] = scale;
        }

        rig[_inputs, RigUnknowns - 1] = -1 / ArrivalModel.CurvatureSpread;
        return new(own, rig, residuals, scales, ClapWeight(clap));
    }

    /// <summary>The normal equations of the rig's unknowns alone.</summary>
    private (Matrix<double> Information, Reals Gradient) Reduce(ClapRows[] claps, double damping)
    {
        double[] priors = Model.OfRig(Geometry);
        Matrix<double> jacobian = Jacobian(priors, RigUnknowns, step => Model.OfRig(Moved(Geometry, step)));
        (Matrix<double> information, Reals gradient) =
            (jacobian.TransposeThisAndMultiply(jacobian), Reals.Build.Dense(priors) * jacobian);

        // Each row has at most a few slopes, so the sum over the claps is cheapest in the space of the rows.
        foreach (ClapRows clap in claps.Where(clap => clap.Weight > 1e-4))
        {
            Matrix<double> kept = clap.Weight
                * (Matrix<double>.Build.DenseIdentity(clap.Own.RowCount) - (clap.Own * clap.Solver(damping)));
            Reals pulls = kept * clap.Residuals;
            for (int a = 0; a < RigUnknowns; a++)
            {
                double slope = clap.Rig.At(a / Unknowns, a);
                gradient[a] += slope * pulls[a / Unknowns];
                for (int b = 0; b < RigUnknowns; b++)
                {
                    information.At(a, b, information.At(a, b)
                        + (slope * kept.At(a / Unknowns, b / Unknowns) * clap.Rig.At(b / Unknowns, b)));
                }
            }
        }

        return (Damped(information, damping), gradient);
    }

    /// <summary>False once no step lowers the weighted sum of squares by anything worth having.</summary>
    private bool TryStep(ref double damping)
    {
        ClapRows[] claps = [.. Claps.Select(Linearise)];
        double Total(ArrayGeometry geometry) => Model.OfRig(geometry).Sum(r => r * r) + Claps.Sum(clap =>
            claps[clap].Weight
            * SumOfSquares(Model.OfClap(geometry, geometry.Sources[clap], _arrivals[clap]), claps[clap].Scales));

        double before = Total(Geometry);
        for (; damping < 100; damping *= 10)
        {
            double tried = damping;
            (Matrix<double> information, Reals gradient) = Reduce(claps, tried);
            Reals step = -information.Solve(gradient);
            ArrayGeometry next = Moved(Geometry, step) with
            {
                Sources = [.. claps.Zip(Geometry.Sources, (clap, source) =>
                    Moved(source, -(clap.Solver(tried) * (clap.Residuals + (clap.Rig * step)))))],
            };
            if (Total(next) is var after && after < before)
            {
                (Geometry, damping) = (next, Math.Max(1e-9, damping / 10));
                return before - after > 0.01 || Math.Abs(Math.Log(Scatter() / Model.ScatterMetres)) > 0.05;
            }
        }

        return false;
    }

    /// <summary>A clap's weighted residuals, and their Jacobians in its own unknowns and in the rig's.</summary>
    private sealed record ClapRows(
        Matrix<double> Own, Matrix<double> Rig, Reals Residuals, double[] Scales, double Weight)
    {
        /// <summary>Takes residuals to the least-squares change of the clap's own unknowns.</summary>
        public Matrix<double> Solver(double damping) =>
            Damped(Own.TransposeThisAndMultiply(Own), damping).Solve(Own.Transpose());
    }
}
