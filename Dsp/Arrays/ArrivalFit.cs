using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Arrays;

/// <summary>
/// How well the times at which a device's microphones heard each source agree with the sources' stated directions. A
/// plane wave from direction d reaches the microphone at p earlier by p·d / c. Where the directions were stated in
/// other axes than the positions, the orthogonal Procrustes problem gives the turn or mirroring between the two.
/// </summary>
internal sealed class ArrivalFit
{
    /// <summary>
    /// An axis along which microphones or sources spread less than this share of their widest tells nothing.
    /// </summary>
    private const double LeastSpread = 0.15;

    /// <summary>The time of a peak is good to about this many samples.</summary>
    private const double TimingSamples = 0.5;

    /// <summary>
    /// A quarter turn or a plain mirror is preferred to the fitted axes unless it fits this much worse.
    /// </summary>
    private const double PlainAxesMargin = 0.1;

    // Measurements × microphones, microphones × 3, and measurements × 3. The first two are in samples of travel.
    private readonly Matrix<double> _leads, _places, _directions;

    /// <param name="arrivalsSamples">[measurement][microphone], with any offset for each of the two.</param>
    public ArrivalFit(
        double[][] arrivalsSamples, int sampleRate, IReadOnlyList<Position> microphones, Position[] sources)
    {
        double samplesPerMetre = sampleRate / RadialResponse.SpeedOfSoundMetresPerSecond;
        _places = Centred(PointCloud.Rows(microphones.Select(place => place * samplesPerMetre)));
        _directions = Centred(PointCloud.Rows(sources.Select(source => Direction.Towards(source).At(1))));

        // In a capsule's null the peak may be an echo's, so no lead counts for much more than the device's size.
        double limit = 4 * _places.RowNorms(2).Maximum();
        var leads = Matrix<double>.Build.DenseOfRows(arrivalsSamples.Select(times =>
            times.Median() is var middle ? times.Select(time => Math.Clamp(middle - time, -limit, limit)) : []));
        _leads = Centred(Centred(leads).Transpose()).Transpose();

        IsTelling = _places.FrobeniusNorm() > TimingSamples * Math.Sqrt(3 * microphones.Count);
        Matrix<double> linear = Inverse(_places) * _leads.Transpose() * Inverse(_directions).Transpose();
        var svd = linear.Svd();
        IsDetermined = svd.S[1] > LeastSpread * svd.S[0];
        Matrix<double> fitted = NearestOrthogonal(linear), plain = fitted.PointwiseRound();
        bool isPlain = (plain.TransposeThisAndMultiply(plain) - Identity).FrobeniusNorm() == 0
            && MisfitOf(plain) < MisfitOf(fitted) + Math.Min(PlainAxesMargin, 0.02 + (MisfitOf(fitted) / 3));
        Axes = isPlain ? plain : fitted;
        (MisfitAsStated, Misfit) = (MisfitOf(Identity), MisfitOf(Axes));
    }

    /// <summary>False if the microphones are too close together for their times to differ.</summary>
    public bool IsTelling { get; }

    /// <summary>False if the microphones or the sources are on a line, round which any turn fits as well.</summary>
    public bool IsDetermined { get; }

    /// <summary>The share of the leads' RMS that the stated directions leave unexplained, from 0 to 1.</summary>
    public double MisfitAsStated { get; }

    /// <summary>The same after <see cref="Apply"/>.</summary>
    public double Misfit { get; }

    public bool IsMirrored => Axes.Determinant() < 0;

    /// <summary>Whether the whole difference is that the azimuths run clockwise.</summary>
    public bool IsClockwise => Axes.Equals(Matrix<double>.Build.DenseOfDiagonalArray([1, -1, 1]));

    /// <summary>The angle of the turn, if the axes are not mirrored.</summary>
    public double TurnDegrees => double.RadiansToDegrees(Math.Acos(Math.Clamp((Axes.Trace() - 1) / 2, -1, 1)));

    private static Matrix<double> Identity => Matrix<double>.Build.DenseIdentity(3);

    private Matrix<double> Axes { get; }

    /// <summary>A source in the axes of the microphones' positions.</summary>
    public Position Apply(Position source) =>
        PointCloud.ToPosition(Axes * CreateVector.Dense([source.X, source.Y, source.Z]));

    private static Matrix<double> Centred(Matrix<double> rows)
    {
        Vector<double> mean = rows.ColumnSums() / rows.RowCount;
        return rows.MapIndexed((_, column, value) => value - mean[column], Zeros.Include);
    }

    /// <summary>The pseudo-inverse, without the axes that have too little spread.</summary>
    private static Matrix<double> Inverse(Matrix<double> rows)
    {
        var svd = rows.TransposeThisAndMultiply(rows).Svd();
        Vector<double> inverted = svd.S.Map(power => power > LeastSpread * LeastSpread * svd.S[0] ? 1 / power : 0);
        return svd.U * Matrix<double>.Build.DenseOfDiagonalVector(inverted) * (rows * svd.U).Transpose();
    }

    /// <summary>A trace of the identity leaves alone any axis of which the times tell nothing.</summary>
    private static Matrix<double> NearestOrthogonal(Matrix<double> linear)
    {
        var svd = (linear + (1e-4 * Identity)).Svd();
        return svd.U * svd.VT;
    }

    /// <summary>The scale is free, since sound that bends round a body takes longer than the positions say.</summary>
    private double MisfitOf(Matrix<double> axes)
    {
        Matrix<double> expected = _directions.TransposeAndMultiply(_places * axes);
        double correlation = expected.PointwiseMultiply(_leads).Enumerate().Sum()
            / (expected.FrobeniusNorm() * _leads.FrobeniusNorm());
        return correlation > 0 ? Math.Sqrt(Math.Max(0, 1 - (correlation * correlation))) : 1;
    }
}
