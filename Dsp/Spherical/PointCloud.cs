using MathNet.Numerics.LinearAlgebra;

namespace RealtimeEncoder.Dsp.Spherical;

/// <summary>Linear algebra on sets of points.</summary>
internal static class PointCloud
{
    /// <summary>Front, left and up.</summary>
    public static IReadOnlyList<Position> Axes { get; } = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];

    public static Position Mean(this IReadOnlyList<Position> points) =>
        points.Aggregate((sum, next) => sum + next) * (1.0 / points.Count);

    public static Position[] Centred(this IReadOnlyList<Position> points)
    {
        Position mean = points.Mean();
        return [.. points.Select(point => point - mean)];
    }

    public static double RootMeanSquare(this IEnumerable<Position> offsets) =>
        Math.Sqrt(offsets.Average(offset => offset.Dot(offset)));

    /// <summary>The principal axes with the standard deviation along each, from the thinnest to the longest.</summary>
    public static (Direction Axis, double Spread)[] PrincipalAxes(this IReadOnlyList<Position> points)
    {
        Matrix<double> rows = Rows(points.Centred());
        var eigen = (rows.TransposeThisAndMultiply(rows) / points.Count).Evd(Symmetricity.Symmetric);
        return [.. Enumerable.Range(0, 3).Select(index => (
            Direction.Towards(ToPosition(eigen.EigenVectors.Column(index))),
            Math.Sqrt(Math.Max(0, eigen.EigenValues[index].Real))))];
    }

    /// <summary>
    /// The orthogonal Procrustes problem: the rotation about the origin, with a reflection if that fits better, that
    /// takes some points nearest to others. Arrival times cannot tell a rig from its mirror image.
    /// </summary>
    public static Func<Position, Position> Procrustes(IEnumerable<Position> from, IEnumerable<Position> to)
    {
        var svd = Rows(to).TransposeThisAndMultiply(Rows(from)).Svd();
        Position[] rows = [.. (svd.U * svd.VT).EnumerateRows().Select(ToPosition)];
        return point => new(rows[0].Dot(point), rows[1].Dot(point), rows[2].Dot(point));
    }

    /// <summary>A vector of fewer than three numbers has zeros for the rest.</summary>
    public static Position ToPosition(Vector<double> vector) =>
        new(vector[0], vector.ElementAtOrDefault(1), vector.ElementAtOrDefault(2));

    /// <summary>Points × (x, y, z).</summary>
    public static Matrix<double> Rows(IEnumerable<Position> points) =>
        Matrix<double>.Build.DenseOfRowArrays(points.Select(point => new[] { point.X, point.Y, point.Z }));
}
