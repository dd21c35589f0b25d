using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>
/// First guesses at the geometry, after Thrun's "Affine structure from sound". For plane waves the matrix of claps by
/// inputs is −u·p, so it has rank 3. Its SVD gives directions and positions up to a linear map, and that map follows
/// from every direction having unit length: an ellipsoid is fitted. Random subsets keep bad claps out (RANSAC).
/// </summary>
internal static class Factorisation
{
    private const int Subsets = 40, SubsetClaps = 11, EllipseSteps = 300;

    /// <summary>A clap outside the ellipse would be taken for a bad one, so it starts this much too large.</summary>
    private const double EllipseSlack = 1.06;

    /// <summary>Guesses for a solid rig, and for a flat one or claps in a plane. They have no sources yet.</summary>
    /// <param name="hasDelays">Whether the inputs may have delays of their own.</param>
    public static IEnumerable<ArrayGeometry> Guesses(IReadOnlyList<double[]> arrivalsMetres, bool hasDelays)
    {
        double[][] paths = [.. arrivalsMetres.Select(row => row.Select(metres => row.Average() - metres).ToArray())];
        var random = new Random(0);
        double[][][] subsets =
        [
            paths,
            .. Enumerable.Range(0, Subsets).Select(_ => paths.OrderBy(_ => random.Next()).Take(SubsetClaps).ToArray()),
        ];
        foreach (int rank in (int[])[3, 2])
        {
            if (subsets.Select(subset => FitQuadric(subset, rank, hasDelays)).OfType<Factors>()
                .MinBy(factors => paths.Select(factors.Misfit).Quantile(0.7)) is { } best)
            {
                yield return best.ToGeometry();
            }
        }

        yield return Isotropic(paths, hasDelays).ToGeometry();
        yield return Enclosed(paths, hasDelays).ToGeometry();
    }

    /// <summary>The leading right singular vectors, scaled so that the claps have unit variance along each.</summary>
    private static (Matrix<double> Basis, Vector<double> Mean, Matrix<double> Scores) Decompose(
        double[][] paths, int rank, bool hasDelays)
    {
        Matrix<double> rows = Matrix<double>.Build.DenseOfRowArrays(paths);
        Vector<double> mean = rows.ColumnSums() * (hasDelays ? 1.0 / rows.RowCount : 0);
        rows = rows.MapIndexed((_, input, value) => value - mean[input], Zeros.Include);
        var eigen = (rows.TransposeThisAndMultiply(rows) / rows.RowCount).Evd(Symmetricity.Symmetric);
        int last = rows.ColumnCount - 1;
        double Spread(int axis) => Math.Sqrt(Math.Max(1e-12, eigen.EigenValues[last - axis].Real));
        Matrix<double> axes =
            Matrix<double>.Build.Dense(last + 1, rank, (input, axis) => eigen.EigenVectors[input, last - axis]);
        return (
            axes.MapIndexed((_, axis, value) => value * Spread(axis)),
            mean,
            (rows * axes).MapIndexed((_, axis, value) => value / Spread(axis)));
    }

    /// <summary>Fits xᵀAx + 2bᵀx = 1 to the claps' scores. Null if that is no ellipsoid.</summary>
    private static Factors? FitQuadric(double[][] paths, int rank, bool hasDelays)
    {
        (Matrix<double> basis, Vector<double> mean, Matrix<double> scores) = Decompose(paths, rank, hasDelays);
        (int Row, int Column)[] pairs =
            [.. Enumerable.Range(0, rank)
                .SelectMany(row => Enumerable.Range(0, row + 1), (row, column) => (row, column))];
        Matrix<double> design = Matrix<double>.Build.DenseOfRows(scores.EnumerateRows().Select(x =>
            pairs.Select(p => x[p.Row] * x[p.Column] * (p.Row == p.Column ? 1 : 2)).Concat(hasDelays ? 2 * x : [])));
        Vector<double> terms = (design.TransposeThisAndMultiply(design)
            + (1e-9 * Matrix<double>.Build.DenseIdentity(design.ColumnCount))).Solve(design.ColumnSums());
        Matrix<double> shape = Matrix<double>.Build.Dense(
            rank, rank, (row, column) => terms[pairs.IndexOf((Math.Max(row, column), Math.Min(row, column)))]);
        if (!terms.All(double.IsFinite) || shape.Evd(Symmetricity.Symmetric).EigenValues[0].Real < 0.01)
        {
            return null;
        }

        Vector<double> centre =
            hasDelays ? -shape.Solve(terms.SubVector(pairs.Length, rank)) : Vector<double>.Build.Dense(rank);
        Matrix<double> root = (shape / (1 + (centre * shape * centre))).Cholesky().Factor;
        return new(basis * root.Transpose().Inverse(), mean + (basis * centre));
    }

    /// <summary>Takes the claps to come equally from all sides.</summary>
    private static Factors Isotropic(double[][] paths, bool hasDelays)
    {
        (Matrix<double> basis, Vector<double> mean, Matrix<double> scores) = Decompose(paths, 3, hasDelays);
        return new(basis * Math.Max(1e-3, scores.RowNorms(2).Median()), mean);
    }

    /// <summary>
    /// A flat rig hears the claps fill an ellipse, whose edge is those in its plane. This is the smallest that holds
    /// all claps of rank 2, by Titterington's multiplicative algorithm.
    /// </summary>
    private static Factors Enclosed(double[][] paths, bool hasDelays)
    {
        (Matrix<double> basis, Vector<double> mean, Matrix<double> scores) = Decompose(paths, 2, hasDelays);
        double[] misfits = [.. paths.Select((path, clap) =>
            (Vector<double>.Build.Dense(path) - mean - (basis * scores.Row(clap))).L2Norm())];
        Vector<double>[] points = [.. scores.EnumerateRows().Where((_, clap) => misfits[clap] <= 4 * misfits.Median())];
        double[] weights = [.. points.Select(_ => 1.0 / points.Length)];
        (Vector<double> centre, Matrix<double> shape) =
            (Vector<double>.Build.Dense(2), Matrix<double>.Build.Dense(2, 2));
        for (int step = 0; step < EllipseSteps; step++)
        {
            Vector<double> middle = centre =
                hasDelays ? points.Zip(weights, (point, weight) => point * weight).Aggregate((a, b) => a + b) : centre;
            shape = points.Zip(weights, (point, weight) => weight * (point - middle).OuterProduct(point - middle))
                .Aggregate(1e-9 * Matrix<double>.Build.DenseIdentity(2), (a, b) => a + b);
            Matrix<double> inverse = shape.Inverse();
            weights = [.. points.Zip(weights, (point, weight) =>
                weight * (1 + ((point - middle) * inverse * (point - middle))) / 3)];
        }

        return new(EllipseSlack * basis * (2 * shape).Cholesky().Factor, mean + (basis * centre));
    }

    /// <summary>A clap's row is <paramref name="Positions"/> times its direction, plus the leads.</summary>
    private sealed record Factors(Matrix<double> Positions, Vector<double> Leads)
    {
        private readonly Matrix<double> _inverse = Positions.PseudoInverse();

        public double Misfit(double[] path) =>
            (Vector<double>.Build.Dense(path) - Leads - (Positions * Solve(path).Normalize(2))).L2Norm();

        public ArrayGeometry ToGeometry() =>
            new([.. Positions.EnumerateRows().Select(PointCloud.ToPosition)], [.. -Leads], []);

        private Vector<double> Solve(double[] path) => _inverse * (Vector<double>.Build.Dense(path) - Leads);
    }
}
