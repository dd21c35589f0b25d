using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Streaming;

namespace RealtimeEncoder.Dsp.Encoders;

/// <summary>Encodes each frame on the thread of its <see cref="StftLoop"/>, which then needs no budget.</summary>
internal sealed class ImmediateProcessor(ISpectralEncoder encoder, StftLayout layout) : IFrameProcessor
{
    private readonly SpectralFrame _encoded = new(Harmonics.Count, layout.Bins);

    public void Submit(SpectralFrame microphones) => encoder.Process(microphones, _encoded);

    public SpectralFrame Collect() => _encoded;
}
