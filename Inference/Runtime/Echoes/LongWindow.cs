using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Inference.Physics;

namespace RealtimeEncoder.Inference.Echoes;

/// <summary>
/// Converts between STFT frames and spectra of a window that ends with the newest frame, but reaches so far back that
/// it holds a sound together with its early reflections. It adds no delay. Only the network's band is kept.
/// </summary>
/// <param name="channelsBack">How many channels <see cref="ToFrame"/> converts.</param>
internal sealed class LongWindow(int microphoneCount, int channelsBack)
{
    /// <summary>192 ms, at the 16 kHz that the band needs.</summary>
    public const int Samples = 3072;

    public const int FrameSamples = 2 * Hop;

    private const int Hop = NetworkBins.Count;

    /// <summary>Rises over the first half. The end needs no fade but that of the newest frame.</summary>
    private static readonly float[] Window =
        [.. Enumerable.Range(0, Samples).Select(at => float.SinPi(Math.Min(0.5f, (float)at / Samples)))];

    private readonly RealFft _frameFft = new(FrameSamples);
    private readonly RealFft _longFft = new(Samples);
    private readonly float[] _frameWindow = new StftLayout(StftLayout.MinSampleRate).CreateWindow();
    private readonly SpectralFrame _band = new(microphoneCount, Hop + 1);
    private readonly AudioBuffer _newest = new(microphoneCount, FrameSamples);
    private readonly AudioBuffer _history = new(microphoneCount, Samples);
    private readonly AudioBuffer _windowed = new(microphoneCount, Samples);
    private readonly AudioBuffer _cut = new(channelsBack, FrameSamples);

    /// <summary>The last hop stays faded by the analysis window until the next frame completes it.</summary>
    public void Append(SpectralFrame microphones)
    {
        for (int channel = 0; channel < _band.Channels; channel++)
        {
            microphones.Real(channel)[..Hop].CopyTo(_band.Real(channel));
            microphones.Imaginary(channel)[..Hop].CopyTo(_band.Imaginary(channel));
        }

        _frameFft.Inverse(_band, _newest);
        for (int channel = 0; channel < _band.Channels; channel++)
        {
            Span<float> history = _history[channel], faded = history[^Hop..], newest = _newest[channel];
            TensorPrimitives.Multiply(faded, _frameWindow.AsSpan(Hop), faded);
            TensorPrimitives.MultiplyAdd(newest[..Hop], _frameWindow.AsSpan(0, Hop), faded, faded);
            history[Hop..].CopyTo(history);
            newest[Hop..].CopyTo(faded);
        }
    }

    /// <summary>The window is rotated so that the newest frame comes first, where the inverse FFT can stop.</summary>
    public void Read(SpectralFrame spectrum)
    {
        for (int channel = 0; channel < _history.Channels; channel++)
        {
            Span<float> history = _history[channel], windowed = _windowed[channel];
            history[^FrameSamples..].CopyTo(windowed);
            TensorPrimitives.Multiply(
                history[..^FrameSamples], Window.AsSpan(..^FrameSamples), windowed[FrameSamples..]);
        }

        _longFft.Forward(_windowed, spectrum);
    }

    /// <summary>Cuts the newest STFT frame out of long spectra that were made from <see cref="Read"/>.</summary>
    public void ToFrame(SpectralFrame spectra, SpectralFrame frame)
    {
        _longFft.Inverse(spectra, _cut);
        for (int channel = 0; channel < _cut.Channels; channel++)
        {
            TensorPrimitives.Multiply(_cut[channel][..Hop], _frameWindow.AsSpan(0, Hop), _cut[channel][..Hop]);
        }

        _frameFft.Forward(_cut, frame);
    }

    /// <summary>Frames that went by unseen count as silence, so that what was heard keeps its true age.</summary>
    public void Skip(int frames)
    {
        int samples = Math.Min(frames, Samples / Hop) * Hop;
        for (int channel = 0; samples > 0 && channel < _history.Channels; channel++)
        {
            _history[channel][samples..].CopyTo(_history[channel]);
            _history[channel][^samples..].Clear();
        }
    }

    public void Reset() => _history.Clear();
}
