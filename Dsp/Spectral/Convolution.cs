using System.Numerics.Tensors;

namespace RealtimeEncoder.Dsp.Spectral;

internal static class Convolution
{
    /// <summary>Adds a whole signal, convolved with each response, to the channels of <paramref name="mix"/>.</summary>
    public static void Add(ReadOnlySpan<float> signal, AudioBuffer responses, AudioBuffer mix)
    {
        var fft = new RealFft(RealFft.SizeAtLeast(Math.Max(4096, 5 * responses.Length / 2)));
        var filters = new SpectralFrame(responses.Channels, fft.Bins);
        var product = new SpectralFrame(responses.Channels, fft.Bins);
        var spectrum = new SpectralFrame(1, fft.Bins);
        var block = new AudioBuffer(1, fft.Size - responses.Length + 1);
        var result = new AudioBuffer(responses.Channels, fft.Size);
        fft.Forward(responses, filters);
        for (int start = 0; start < Math.Min(signal.Length, mix.Length); start += block.Length)
        {
            block.Clear();
            signal.Slice(start, Math.Min(block.Length, signal.Length - start)).CopyTo(block[0]);
            fft.Forward(block, spectrum);
            product.Clear();
            for (int channel = 0; channel < responses.Channels; channel++)
            {
                product.AddProduct(channel, filters, channel, spectrum, 0);
            }

            fft.Inverse(product, result);
            for (int channel = 0; channel < responses.Channels; channel++)
            {
                Span<float> target = mix[channel].Slice(start, Math.Min(fft.Size, mix.Length - start));
                TensorPrimitives.Add(target, result[channel][..target.Length], target);
            }
        }
    }
}
