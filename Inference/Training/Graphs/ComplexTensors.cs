using System.Runtime.InteropServices;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Graphs;

/// <summary>
/// Arithmetic on tensors whose channels, on the last axis but one, are real parts followed by imaginary parts.
/// </summary>
internal static class ComplexTensors
{
    /// <summary>The memory of a contiguous tensor on the CPU.</summary>
    public static Span<float> Floats(this Tensor tensor) => MemoryMarshal.Cast<byte, float>(tensor.bytes);

    public static (Tensor Real, Tensor Imaginary) Parts(this Tensor x) =>
        (x.narrow(-2, 0, x.shape[^2] / 2), x.narrow(-2, x.shape[^2] / 2, x.shape[^2] / 2));

    /// <summary>|x|², for each channel.</summary>
    public static Tensor Power(this Tensor x)
    {
        (Tensor real, Tensor imaginary) = (x * x).Parts();
        return real + imaginary;
    }

    public static Tensor Times(this Tensor a, Tensor b)
    {
        ((Tensor ar, Tensor ai), (Tensor br, Tensor bi)) = (a.Parts(), b.Parts());
        return cat([(ar * br) - (ai * bi), (ar * bi) + (ai * br)], -2);
    }

    public static Tensor TimesConjugate(this Tensor a, Tensor b) =>
        a.Times(cat([b.Parts().Real, -b.Parts().Imaginary], -2));
}
