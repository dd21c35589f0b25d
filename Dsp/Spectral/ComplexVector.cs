using System.Numerics;
using System.Runtime.CompilerServices;

namespace RealtimeEncoder.Dsp.Spectral;

/// <summary>One complex number in each SIMD lane, for arithmetic on several bins or channels at once.</summary>
internal readonly record struct ComplexVector(Vector<float> Real, Vector<float> Imaginary)
{
    public Vector<float> Power
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector.MultiplyAddEstimate(Real, Real, Imaginary * Imaginary);
    }

    public ComplexVector Conjugate => new(Real, -Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator +(ComplexVector a, ComplexVector b) =>
        new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator -(ComplexVector a, ComplexVector b) =>
        new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator *(ComplexVector a, ComplexVector b) =>
        new((a.Real * b.Real) - (a.Imaginary * b.Imaginary), (a.Real * b.Imaginary) + (a.Imaginary * b.Real));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator *(ComplexVector a, Vector<float> scale) =>
        new(a.Real * scale, a.Imaginary * scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator *(ComplexVector a, float scale) => new(a.Real * scale, a.Imaginary * scale);

    /// <summary>Turns every lane by the same angle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator *(ComplexVector a, (float Cos, float Sin) turn) =>
        new((a.Real * turn.Cos) - (a.Imaginary * turn.Sin), (a.Real * turn.Sin) + (a.Imaginary * turn.Cos));

    /// <summary>This plus a·b, with fused multiply-adds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector Plus(ComplexVector a, ComplexVector b) => new(
        Vector.MultiplyAddEstimate(-a.Imaginary, b.Imaginary, Vector.MultiplyAddEstimate(a.Real, b.Real, Real)),
        Vector.MultiplyAddEstimate(a.Imaginary, b.Real, Vector.MultiplyAddEstimate(a.Real, b.Imaginary, Imaginary)));

    /// <summary>This plus a·scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector Plus(ComplexVector a, Vector<float> scale) => new(
        Vector.MultiplyAddEstimate(a.Real, scale, Real), Vector.MultiplyAddEstimate(a.Imaginary, scale, Imaginary));

    /// <summary>This plus conj(a)·b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector PlusConjugate(ComplexVector a, ComplexVector b) => new(
        Vector.MultiplyAddEstimate(a.Imaginary, b.Imaginary, Vector.MultiplyAddEstimate(a.Real, b.Real, Real)),
        Vector.MultiplyAddEstimate(-a.Imaginary, b.Real, Vector.MultiplyAddEstimate(a.Real, b.Imaginary, Imaginary)));

    /// <summary>The given vector of bins in one channel of a frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector Of(SpectralFrame frame, int channel, int vector) =>
        new(frame.RealVectors(channel)[vector], frame.ImaginaryVectors(channel)[vector]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector TimesMinusI() => new(Imaginary, -Real);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(SpectralFrame frame, int channel, int vector) =>
        (frame.RealVectors(channel)[vector], frame.ImaginaryVectors(channel)[vector]) = (Real, Imaginary);
}
