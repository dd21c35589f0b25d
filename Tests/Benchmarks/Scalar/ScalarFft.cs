namespace RealtimeEncoder.Tests.Benchmarks.Scalar;

/// <summary>A textbook mixed-radix FFT, for sizes whose factors are 2 and 3, with a table of twiddles.</summary>
internal sealed class ScalarFft(int size)
{
    private readonly Complex32[] _twiddles = [.. Enumerable.Range(0, size)
        .Select(k => new Complex32((float)double.CosPi(2.0 * k / size), (float)-double.SinPi(2.0 * k / size)))];

    public void Transform(Complex32[] input, Complex32[] output) => Transform(input, 0, 1, output);

    private void Transform(Complex32[] input, int first, int stride, Span<Complex32> output)
    {
        int radix = output.Length % 2 == 0 ? 2 : 3, part = output.Length / radix;
        for (int branch = 0; branch < radix; branch++)
        {
            if (part == 1)
            {
                output[branch] = input[first + (branch * stride)];
            }
            else
            {
                Transform(input, first + (branch * stride), stride * radix, output.Slice(branch * part, part));
            }
        }

        for (int k = 0; k < part; k++)
        {
            Complex32 a = output[k], b = output[part + k] * _twiddles[k * stride];
            if (radix == 2)
            {
                (output[k], output[part + k]) = (a + b, a - b);
            }
            else
            {
                Complex32 c = output[(2 * part) + k] * _twiddles[2 * k * stride];
                Complex32 middle = a - ((b + c) * 0.5f), side =
                    (b - c) * new Complex32(0, _twiddles[size / 3].Imaginary);
                (output[k], output[part + k], output[(2 * part) + k]) = (a + b + c, middle + side, middle - side);
            }
        }
    }
}

internal readonly record struct Complex32(float Real, float Imaginary)
{
    public Complex32 Conjugate => new(Real, -Imaginary);

    public Complex32 TimesI => new(-Imaginary, Real);

    public static Complex32 operator +(Complex32 a, Complex32 b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    public static Complex32 operator -(Complex32 a, Complex32 b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    public static Complex32 operator *(Complex32 a, float gain) => new(a.Real * gain, a.Imaginary * gain);

    public static Complex32 operator *(Complex32 a, Complex32 b) =>
        new((a.Real * b.Real) - (a.Imaginary * b.Imaginary), (a.Real * b.Imaginary) + (a.Imaginary * b.Real));
}
