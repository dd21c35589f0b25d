using System.Numerics;

namespace RealtimeEncoder.Dsp.Conditioning;

/// <summary>A second-order filter and its state. The designs are Bristow-Johnson's, with Butterworth slopes.</summary>
internal struct Biquad
{
    /// <summary>Far below the smallest float, yet far above the subnormal doubles that slow a processor down.</summary>
    private const double Negligible = 1e-60;

    private readonly double _b0, _b1, _b2, _a1, _a2;
    private double _first, _second;

    private Biquad(double b0, double b1, double b2, double a0, double a1, double a2) =>
        (_b0, _b1, _b2, _a1, _a2) = (b0 / a0, b1 / a0, b2 / a0, a1 / a0, a2 / a0);

    public static Biquad Identity => new(1, 0, 0, 1, 0, 0);

    public static Biquad HighPass(double hz, int sampleRate)
    {
        (double sin, double cos) = double.SinCosPi(2 * hz / sampleRate);
        double alpha = sin / Math.Sqrt(2);
        return new((1 + cos) / 2, -(1 + cos), (1 + cos) / 2, 1 + alpha, -2 * cos, 1 - alpha);
    }

    /// <summary>0 dB well below <paramref name="hz"/>, half the gain there, and all of it well above.</summary>
    public static Biquad HighShelf(double hz, double gainDb, int sampleRate)
    {
        (double sin, double cos) = double.SinCosPi(2 * hz / sampleRate);
        double a = Math.Pow(10, gainDb / 40), slope = Math.Sqrt(2 * a) * sin;
        double zeros = a + 1 + ((a - 1) * cos), poles = a + 1 - ((a - 1) * cos);
        return new(
            a * (zeros + slope), -2 * a * (a - 1 + ((a + 1) * cos)), a * (zeros - slope),
            poles + slope, 2 * (a - 1 - ((a + 1) * cos)), poles - slope);
    }

    /// <summary>The same with one pole and one zero, by the bilinear transform.</summary>
    public static Biquad GentleHighShelf(double hz, double gainDb, int sampleRate)
    {
        double a = Math.Pow(10, gainDb / 40), warped = double.TanPi(hz / sampleRate);
        return new(warped + a, warped - a, 0, warped + (1 / a), warped - (1 / a), 0);
    }

    /// <summary>
    /// The two stages of ITU-R BS.1770's K-weighting, from analogue prototypes that give its coefficients at 48 kHz.
    /// </summary>
    public static (Biquad Shelf, Biquad HighPass) KWeighting(int sampleRate)
    {
        double k = double.TanPi(1681.974450955533 / sampleRate), width = k / 0.7071752369554196;
        double high = Math.Pow(10, 3.999843853973347 / 20), middle = Math.Pow(high, 0.4996667741545416) * width;
        var shelf = new Biquad(
            high + middle + (k * k), 2 * ((k * k) - high), high - middle + (k * k),
            1 + width + (k * k), 2 * ((k * k) - 1), 1 - width + (k * k));

        k = double.TanPi(38.13547087602444 / sampleRate);
        width = k / 0.5003270373238773;
        double a0 = 1 + width + (k * k);
        return (shelf, new Biquad(a0, -2 * a0, a0, a0, 2 * ((k * k) - 1), 1 - width + (k * k)));
    }

    public readonly Biquad Scaled(double gain) => new(_b0 * gain, _b1 * gain, _b2 * gain, 1, _a1, _a2);

    public readonly Complex Response(double hz, int sampleRate)
    {
        var delay = Complex.FromPolarCoordinates(1, -2 * Math.PI * hz / sampleRate);
        return (_b0 + (delay * (_b1 + (delay * _b2)))) / (1 + (delay * (_a1 + (delay * _a2))));
    }

    public double Next(double input)
    {
        double output = (_b0 * input) + _first;
        _first = (_b1 * input) + _second - (_a1 * output);
        _second = (_b2 * input) - (_a2 * output);
        return output;
    }

    /// <summary>Ends a decay that can no longer be heard. Call it after each block.</summary>
    public void Settle()
    {
        if (Math.Abs(_first) + Math.Abs(_second) < Negligible)
        {
            (_first, _second) = (0, 0);
        }
    }
}
