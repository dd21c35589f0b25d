using System.Numerics;
using MathNet.Numerics;

namespace RealtimeEncoder.Dsp.Acoustics;

/// <summary>
/// The radial terms bₙ of a plane wave, p = Σ (2n + 1)·bₙ·Pₙ(cos θ), for a forward transform of exp(−iωt) and θ
/// measured from the source. With SN3D harmonics, (2n + 1) takes the place of the paper's 4π.
/// </summary>
internal static class RadialResponse
{
    public const double SpeedOfSoundMetresPerSecond = 343;

    /// <summary>Below this kr, only the pressure term is left in single precision.</summary>
    private const double StaticLimit = 1e-8;

    public static double Wavenumber(double frequencyHz) => 2 * Math.PI * frequencyHz / SpeedOfSoundMetresPerSecond;

    /// <summary>iⁿ·jₙ(kr).</summary>
    public static Complex Open(int degree, double kr) => kr < StaticLimit
        ? (degree == 0 ? 1 : 0)
        : PowerOfI(degree) * SpecialFunctions.SphericalBesselJ(degree, kr);

    /// <summary>
    /// iⁿ·(jₙ − jₙ′hₙ / hₙ′) at ka, with h of the second kind, for every degree that matters there. By the
    /// Wronskian that is −iⁿ⁺¹ / ((ka)²·hₙ′), which needs only the stable upward recurrence of h.
    /// </summary>
    public static Complex[] Rigid(double ka)
    {
        var terms = new Complex[(int)(ka + (4 * Math.Cbrt(ka))) + 5];
        if (ka < StaticLimit)
        {
            terms[0] = 1;
            return terms;
        }

        Complex below = Complex.FromPolarCoordinates(1 / ka, -ka);
        Complex hankel = Complex.ImaginaryOne * below;
        for (int degree = 0; degree < terms.Length; degree++)
        {
            Complex slope = below - ((degree + 1) / ka * hankel);
            terms[degree] = -PowerOfI(degree + 1) / (ka * ka * slope);
            (below, hankel) = (hankel, (((2 * degree) + 1) / ka * hankel) - below);
        }

        return terms;
    }

    /// <summary>Σ (2n + 1)·terms[n]·Pₙ(cosine).</summary>
    public static Complex SumOverDegrees(ReadOnlySpan<Complex> terms, double cosine)
    {
        Complex sum = 0;
        (double below, double legendre) = (0, 1);
        for (int degree = 0; degree < terms.Length; degree++)
        {
            double weighted = ((2 * degree) + 1) * legendre;
            sum += terms[degree] * weighted;
            (below, legendre) = (legendre, ((weighted * cosine) - (degree * below)) / (degree + 1));
        }

        return sum;
    }

    private static Complex PowerOfI(int exponent) => (exponent % 4) switch
    {
        0 => 1,
        1 => Complex.ImaginaryOne,
        2 => -1,
        _ => -Complex.ImaginaryOne,
    };
}
