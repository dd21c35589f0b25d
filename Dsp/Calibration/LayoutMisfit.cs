using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>
/// How badly a layout explains the measured coherences C: the mean over bands of log det R + M·log tr(R⁻¹C), the
/// negative log-likelihood at any level, less that of R = C. R = Γ + β·h·hᴴ is a diffuse field plus the plane wave that
/// fits best, which is allowed for because a talker on one side makes the rig look shorter or longer than it is.
/// </summary>
internal sealed class LayoutMisfit
{
    /// <summary>Added to Γ and C, for noise and for the capsules' mismatch in phase.</summary>
    private const double Loading = 0.02;

    private static readonly Direction[] Directions = SphereGrid.Fibonacci(300);

    /// <summary>The values of β that are tried: the plane wave's power over the diffuse field's.</summary>
    private static readonly double[] Strengths = [0, 0.15, 0.5, 1.5, 6, 30];

    private readonly Band[] _bands;

    /// <param name="rig">The layout.</param>
    /// <param name="measured">With polarity corrected.</param>
    /// <param name="scale">How many times larger to take the layout.</param>
    public LayoutMisfit(Rig rig, IEnumerable<BandCovariance> measured, double scale = 1) =>
        _bands = [.. measured.Select(band => new Band(new Steering(rig, scale * band.CentreHz), band.Coherence))];

    /// <param name="inputAt">For each position of the layout, the input that is taken to be there.</param>
    public double Of(int[] inputAt)
    {
        double[] misfits = new double[Directions.Length * Strengths.Length];
        foreach (Band band in _bands)
        {
            band.AddMisfits(inputAt, misfits);
        }

        return misfits.Min() / _bands.Length;
    }

    /// <summary>With v = Γ⁻¹h and q = hᴴv: det R = det Γ·(1 + βq), and R⁻¹ = Γ⁻¹ − β·v·vᴴ / (1 + βq).</summary>
    private sealed class Band
    {
        private readonly Complex[,] _coherence, _inverse;
        private readonly Complex[][] _whitened;
        private readonly double[] _logDeterminants, _shrinkages;

        public Band(Steering steering, Matrix<Complex> measured)
        {
            Matrix<Complex> diffuse = steering.DiffuseCovariance();
            double[] levels = [.. diffuse.Diagonal().Select(power => Math.Sqrt(power.Real))];
            Matrix<Complex> loading = Matrix<Complex>.Build.DenseDiagonal(levels.Length, Loading);
            diffuse = BandCovariance.Normalised(diffuse) + loading;
            measured = (measured + loading) / (1 + Loading);
            Matrix<Complex> waves = steering.PlaneWaves(Directions).MapIndexed((row, _, value) => value / levels[row]);
            Matrix<Complex> diffuseInverse = diffuse.Inverse();
            (_coherence, _inverse) = (measured.ToArray(), diffuseInverse.ToArray());
            _whitened = (diffuseInverse * waves).ToColumnArrays();

            double logDeterminant = Math.Log(diffuse.Determinant().Real / Math.Max(1e-300, measured.Determinant().Real))
                - (levels.Length * Math.Log(levels.Length));
            (double Strength, double Growth)[] mixes = [.. _whitened.SelectMany((v, direction) =>
            {
                double q = v.Select((value, row) => (waves[row, direction].Conjugate() * value).Real).Sum();
                return Strengths.Select(strength => (strength, 1 + (strength * q)));
            })];
            _logDeterminants = [.. mixes.Select(mix => logDeterminant + Math.Log(mix.Growth))];
            _shrinkages = [.. mixes.Select(mix => mix.Strength / mix.Growth)];
        }

        public void AddMisfits(int[] inputAt, double[] misfits)
        {
            double trace = 0;
            for (int a = 0; a < inputAt.Length; a++)
            {
                for (int b = 0; b < inputAt.Length; b++)
                {
                    trace += (_inverse[b, a] * _coherence[inputAt[a], inputAt[b]]).Real;
                }
            }

            for (int direction = 0, mix = 0; direction < _whitened.Length; direction++)
            {
                double beam = BeamPower(_whitened[direction], inputAt);
                for (int strength = 0; strength < Strengths.Length; strength++, mix++)
                {
                    misfits[mix] +=
                        _logDeterminants[mix] + (inputAt.Length * Math.Log(trace - (_shrinkages[mix] * beam)));
                }
            }
        }

        /// <summary>vᴴCv.</summary>
        private double BeamPower(Complex[] v, int[] inputAt)
        {
            double power = 0;
            for (int a = 0; a < v.Length; a++)
            {
                Complex below = 0;
                for (int b = 0; b < a; b++)
                {
                    below += _coherence[inputAt[a], inputAt[b]] * v[b];
                }

                power += v[a].MagnitudeSquared() + (2 * (v[a].Conjugate() * below).Real);
            }

            return power;
        }
    }
}
