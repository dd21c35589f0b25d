namespace RealtimeEncoder.Dsp.Spherical;

/// <summary>
/// The real Wigner-D blocks that turn an Ambisonic scene: y(R·d) = D(R)·y(d). They follow from the recurrence of
/// Ivanic and Ruedenberg (J. Phys. Chem. 100, 1996, with the corrections of 1998). Allocates nothing.
/// </summary>
internal static class HarmonicRotation
{
    /// <summary>Writes the block-diagonal 9 × 9 matrix, row by row.</summary>
    public static void Fill(in Rotation rotation, Span<float> matrix)
    {
        matrix[..(Harmonics.Count * Harmonics.Count)].Clear();
        matrix[0] = 1;
        for (int degree = 1; degree <= Harmonics.MaxDegree; degree++)
        {
            for (int m = -degree; m <= degree; m++)
            {
                for (int n = -degree; n <= degree; n++)
                {
                    // The first-degree channels -1, 0 and 1 lie along y, z and x.
                    matrix[Index(degree, m, n)] =
                        (float)(degree == 1 ? rotation[(m + 2) % 3, (n + 2) % 3] : Element(matrix, degree, m, n));
                }
            }
        }
    }

    private static int Index(int degree, int m, int n)
    {
        int centre = degree * (degree + 1);
        return ((centre + m) * Harmonics.Count) + centre + n;
    }

    /// <summary>u·U + v·V + w·W, in the paper's symbols.</summary>
    private static double Element(ReadOnlySpan<float> matrix, int l, int m, int n)
    {
        int size = Math.Abs(m);
        double sum = 0;
        if (size < l)
        {
            sum += Math.Sqrt((l + m) * (l - m)) * P(matrix, 0, l, m, n);
        }

        double v = m switch
        {
            0 => -Math.Sqrt(2) * (P(matrix, 1, l, 1, n) + P(matrix, -1, l, -1, n)),
            1 => Math.Sqrt(2) * P(matrix, 1, l, 0, n),
            -1 => Math.Sqrt(2) * P(matrix, -1, l, 0, n),
            > 1 => P(matrix, 1, l, m - 1, n) - P(matrix, -1, l, 1 - m, n),
            _ => P(matrix, 1, l, m + 1, n) + P(matrix, -1, l, -m - 1, n),
        };
        sum += 0.5 * Math.Sqrt((l + size - 1) * (l + size)) * v;

        // The W term needs 0 < |m| < l - 1, which no degree below 3 has.
        return sum / Math.Sqrt(Math.Abs(n) == l ? 2 * l * ((2 * l) - 1) : (l + n) * (l - n));
    }

    private static double P(ReadOnlySpan<float> matrix, int i, int l, int a, int b)
    {
        if (Math.Abs(b) < l)
        {
            return matrix[Index(1, i, 0)] * matrix[Index(l - 1, a, b)];
        }

        int sign = Math.Sign(b);
        return (matrix[Index(1, i, 1)] * matrix[Index(l - 1, a, sign * (l - 1))])
            - (sign * matrix[Index(1, i, -1)] * matrix[Index(l - 1, a, sign * (1 - l))]);
    }
}
