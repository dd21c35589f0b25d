using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Inference.Features;

/// <summary>
/// The input of the paper's U-Net: microphone spectra and GASHP as images of frames × bins, real parts first.
/// </summary>
internal sealed class ChunkFeatures(Gashp gashp, StftLayout layout, int frames)
{
    public const int Channels = 2 * (Hermitian.Size + Harmonics.Count);

    /// <summary>The microphones' RMS in a scaled chunk. The harmonics then have about the paper's σ_data.</summary>
    private const float Level = 0.35f;

    private readonly SpectralFrame modes = new(Harmonics.Count, layout.Bins);

    public float[] Images { get; } = new float[Channels * frames * NetworkBins.Count];

    /// <summary>Copies one frame into images of real parts followed by imaginary parts.</summary>
    public static void Paint(SpectralFrame spectra, int frame, int frames, Span<float> images)
    {
        for (int channel = 0; channel < spectra.Channels; channel++)
        {
            spectra.Real(channel).Slice(1, NetworkBins.Count).CopyTo(images[Offset(channel, frame, frames)..]);
            spectra.Imaginary(channel).Slice(1, NetworkBins.Count)
                .CopyTo(images[Offset(spectra.Channels + channel, frame, frames)..]);
        }
    }

    public static int Offset(int image, int frame, int frames) => ((image * frames) + frame) * NetworkBins.Count;

    public void Write(SpectralFrame microphones, int frame)
    {
        gashp.Process(microphones, modes);
        Paint(microphones, frame, frames, Images);
        Paint(modes, frame, frames, Images.AsSpan(Offset(2 * Hermitian.Size, 0, frames)));
    }

    /// <summary>
    /// Brings a full chunk to the usual level, and returns the factor that undoes this: 0 for silence.
    /// </summary>
    public float Normalise()
    {
        ReadOnlySpan<float> microphones = Images.AsSpan(..Offset(2 * Hermitian.Size, 0, frames));
        float scale = MathF.Sqrt(TensorPrimitives.SumOfSquares(microphones) / microphones.Length) / Level;
        TensorPrimitives.Divide(Images, scale + 1e-20f, Images);
        return scale;
    }
}
