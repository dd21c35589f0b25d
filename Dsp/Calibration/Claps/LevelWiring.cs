using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>
/// The order of the cables of directional capsules, from how loud each hears the claps from the front, the left and
/// above. With the means of each clap and each input removed, neither the claps' strengths nor the gains matter.
/// </summary>
internal static class LevelWiring
{
    /// <summary>The patterns are compared near the middle of the band in which the levels are measured.</summary>
    private const double FrequencyHz = 1500;

    /// <summary>The standard deviation that a level is taken to have.</summary>
    private const double ScatterDb = 2.5;

    /// <summary>A real capsule's null, with a clap that is a little off, is no deeper than this.</summary>
    private const double NullPower = 0.03;

    /// <summary>Null if the levels fit no order, as when those claps came from elsewhere.</summary>
    /// <param name="levelsDb">[clap][input], of the first three claps.</param>
    public static CableOrderSearch? Search(Rig rig, IEnumerable<double[]> levelsDb)
    {
        Matrix<Complex> waves = new Steering(rig, FrequencyHz).PlaneWaves(
            [Direction.Front, Direction.FromDegrees(90, 0), Direction.FromDegrees(0, 90)]);
        Matrix<double> heard = WithoutMeans(levelsDb), expected = WithoutMeans(waves.EnumerateColumns()
            .Select(clap => clap.Select(gain => 10 * Math.Log10(gain.MagnitudeSquared() + NullPower)).ToArray()));
        double Misfit(int[] order) => order.Select((microphone, input) =>
            Math.Pow((heard.Column(input) - expected.Column(microphone)).L2Norm() / ScatterDb, 2)).Sum();

        var search = new CableOrderSearch(rig.Microphones.Length, Misfit);
        return Misfit(search.Order) < 4 * rig.Microphones.Length ? search : null;
    }

    /// <summary>Claps × inputs.</summary>
    public static Matrix<double> WithoutMeans(IEnumerable<double[]> levelsDb)
    {
        Matrix<double> rows =
            Matrix<double>.Build.DenseOfRows(levelsDb.Select(row => row.Select(db => db - row.Average())));
        return rows.MapIndexed((_, input, db) => db - rows.Column(input).Average(), Zeros.Include);
    }
}
