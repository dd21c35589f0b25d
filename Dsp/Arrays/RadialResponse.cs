using System.Numerics;
using System.Runtime.CompilerServices;

namespace RealtimeEncoder.Dsp.Arrays;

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

    /// <summary>iⁿ·jₙ(kr). The recurrence of jₙ is stable upwards while kr exceeds n, and downwards beyond.</summary>
    public static Complex Open(int degree, double kr) => kr < StaticLimit
        ? (degree == 0 ? 1 : 0)
        : PowerOfI(degree) * (kr > degree ? Hankels(kr, degree + 1)[degree].Real : Bessels(kr, degree + 1)[degree]);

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

        Complex[] hankels = Hankels(ka, terms.Length);
        for (int degree = 0; degree < terms.Length; degree++)
        {
            Complex below = degree > 0 ? hankels[degree - 1] : Complex.FromPolarCoordinates(1 / ka, -ka);
            terms[degree] = -PowerOfI(degree + 1) / (ka * ka * (below - ((degree + 1) / ka * hankels[degree])));
        }

        return terms;
    }

    /// <summary>
    /// What a rigid sphere adds to the plane wave at kr: −iⁿ·jₙ′(ka)·hₙ(kr) / hₙ′(ka). In that form the high degrees
    /// overflow at long wavelengths, so it is taken at the surface and carried outwards by hₙ(kr) / hₙ(ka).
    /// </summary>
    public static Complex[] Scattered(double ka, double kr)
    {
        if (ka < StaticLimit)
        {
            return [0];
        }

        Complex[] terms = Rigid(ka), inner = Hankels(ka, terms.Length), outer = Hankels(kr, terms.Length);
        double[] bessels = Bessels(ka, terms.Length);
        for (int degree = 0; degree < terms.Length; degree++)
        {
            terms[degree] = (terms[degree] - (PowerOfI(degree) * bessels[degree])) * (outer[degree] / inner[degree]);
        }

        return terms;
    }

    /// <summary>Σ (2n + 1)·terms[n]·Pₙ(cosine).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

    /// <summary>hₙ(x) of the second kind, by upward recurrence.</summary>
    private static Complex[] Hankels(double x, int count)
    {
        var values = new Complex[count];
        Complex below = Complex.FromPolarCoordinates(1 / x, -x), hankel = Complex.ImaginaryOne * below;
        for (int degree = 0; degree < count; degree++)
        {
            values[degree] = hankel;
            (below, hankel) = (hankel, (((2 * degree) + 1) / x * hankel) - below);
        }

        return values;
    }

    /// <summary>jₙ(x), by Miller's downward recurrence.</summary>
    private static double[] Bessels(double x, int count)
    {
        double[] values = new double[count + 12];
        values[^2] = 1e-100;
        for (int degree = values.Length - 2; degree > 0; degree--)
        {
            values[degree - 1] = (((2 * degree) + 1) / x * values[degree]) - values[degree + 1];
        }

        double scale = Math.Abs(values[0]) > Math.Abs(values[1])
            ? Math.Sin(x) / x / values[0]
            : ((Math.Sin(x) / x) - Math.Cos(x)) / x / values[1];
        return [.. values[..count].Select(value => value * scale)];
    }

    private static Complex PowerOfI(int exponent) => (exponent % 4) switch
    {
        0 => 1,
        1 => Complex.ImaginaryOne,
        2 => -1,
        _ => -Complex.ImaginaryOne,
    };
}
