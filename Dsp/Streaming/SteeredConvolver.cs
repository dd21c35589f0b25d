using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Dsp.Streaming;

/// <summary>
/// Applies short filters that change while it runs, by uniformly partitioned overlap-save. After a change it runs the
/// old filters and the new on the same input and fades between them, so nothing clicks. Allocates nothing after
/// construction. Audio thread.
/// </summary>
internal sealed class SteeredConvolver
{
    /// <summary>Half a hop, so that one fade is over before the next begins.</summary>
    private const double FadeSeconds = 0.008;

    private readonly int _block, _partitions, _microphones, _channels;
    private readonly RealFft _fft;
    private readonly AudioBuffer _input, _results, _output;
    private readonly SpectralFrame _newest, _sums;

    // Microphones × partitions, twice over, so that the newest ones always lie in one run.
    private readonly SpectralFrame _history;
    private readonly float[] _fade;
    private SpectralFrame _filters, _former;
    private int _filled, _slot, _faded;

    /// <param name="filters">The first ones, which are copied.</param>
    /// <param name="channels">How many harmonics are wanted.</param>
    public SteeredConvolver(ShortFilterLayout layout, SpectralFrame filters, int channels)
    {
        (_block, _partitions, _microphones, _channels) =
            (layout.BlockSamples, layout.Partitions, layout.Microphones, channels);
        (_fft, _filters, _former) = (new(2 * _block), layout.CreateFilters(), layout.CreateFilters());
        (_input, _results, _output) =
            (new(_microphones, 2 * _block), new(2 * channels, 2 * _block), new(channels, _block));
        (_newest, _sums) = (new(_microphones, _fft.Bins), new(2 * channels, _fft.Bins));
        _history = new(_microphones * 2 * _partitions, _fft.Bins);
        _faded = (int)(FadeSeconds * layout.SampleRate / _block) * _block;
        _fade = [.. Enumerable.Range(1, _faded).Select(at => 0.5f - (0.5f * float.CosPi((float)at / _faded)))];
        filters.CopyTo(_filters);
    }

    /// <summary>Starts a fade, once the last is over, to filters that are a share of the way to these.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Steer(SpectralFrame filters, float share)
    {
        if (_faded == _fade.Length)
        {
            (_filters, _former, _faded) = (_former, _filters, 0);

            // Not TensorPrimitives.Lerp, whose loop is compiled again, on this thread, once it has run for a while.
            Span<Vector<float>> result = MemoryMarshal.Cast<float, Vector<float>>(_filters.All);
            Span<Vector<float>> from = MemoryMarshal.Cast<float, Vector<float>>(_former.All);
            Span<Vector<float>> to = MemoryMarshal.Cast<float, Vector<float>>(filters.All);
            for (int at = 0; at < result.Length; at++)
            {
                result[at] = Vector.Lerp(from[at], to[at], new(share));
            }
        }
    }

    /// <summary>Writes the first channels of the output, at the same place.</summary>
    public void Process(AudioBuffer microphones, AudioBuffer output, int offset, int count)
    {
        for (int end = offset + count; offset < end; offset += count)
        {
            if (_filled == _block)
            {
                Convolve();
                _filled = 0;
            }

            count = Math.Min(end - offset, _block - _filled);
            for (int microphone = 0; microphone < _microphones; microphone++)
            {
                microphones[microphone].Slice(offset, count).CopyTo(_input[microphone][(_block + _filled)..]);
            }

            for (int channel = 0; channel < _channels; channel++)
            {
                _output[channel].Slice(_filled, count).CopyTo(output[channel][offset..]);
            }

            _filled += count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convolve()
    {
        _fft.Forward(_input, _newest);
        _slot = (_slot + _partitions - 1) % _partitions;
        for (int microphone = 0, length = 2 * _newest.Stride; microphone < _microphones; microphone++)
        {
            Span<float> spectrum = _newest.All.Slice(microphone * length, length);
            spectrum.CopyTo(_history.All[(((2 * microphone * _partitions) + _slot) * length)..]);
            spectrum.CopyTo(_history.All[(((((2 * microphone) + 1) * _partitions) + _slot) * length)..]);
            _input[microphone][_block..].CopyTo(_input[microphone]);
        }

        bool isFading = _faded < _fade.Length;
        for (int channel = 0; channel < _channels; channel++)
        {
            Accumulate(_filters, channel, channel);
            if (isFading)
            {
                Accumulate(_former, channel, _channels + channel);
            }
        }

        _fft.Inverse(_sums, _results);
        for (int channel = 0; channel < _channels; channel++)
        {
            Span<float> now = _results[channel][_block..];
            if (isFading)
            {
                TensorPrimitives.Lerp(_results[_channels + channel][_block..], now, _fade.AsSpan(_faded, _block), now);
            }

            now.CopyTo(_output[channel]);
        }

        _faded += isFading ? _block : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(SpectralFrame filters, int acn, int result)
    {
        int vectors = _sums.VectorCount, run = 2 * vectors * _partitions;
        ReadOnlySpan<Vector<float>> weights = MemoryMarshal.Cast<float, Vector<float>>(filters.All);
        ReadOnlySpan<Vector<float>> history = MemoryMarshal.Cast<float, Vector<float>>(_history.All);
        for (int vector = 0; vector < vectors; vector++)
        {
            Vector<float> a = default, b = default, c = default, d = default;
            for (int microphone = 0; microphone < _microphones; microphone++)
            {
                ref Vector<float> w = ref MemoryMarshal.GetReference(
                    weights.Slice(((acn * _microphones) + microphone) * run, run));
                ref Vector<float> x = ref MemoryMarshal.GetReference(
                    history.Slice((2 * microphone * run) + (2 * vectors * _slot), run));
                for (nint real = vector; real < run; real += 2 * vectors)
                {
                    nint imaginary = real + vectors;
                    a = Vector.MultiplyAddEstimate(Unsafe.Add(ref w, real), Unsafe.Add(ref x, real), a);
                    b = Vector.MultiplyAddEstimate(Unsafe.Add(ref w, imaginary), Unsafe.Add(ref x, imaginary), b);
                    c = Vector.MultiplyAddEstimate(Unsafe.Add(ref w, real), Unsafe.Add(ref x, imaginary), c);
                    d = Vector.MultiplyAddEstimate(Unsafe.Add(ref w, imaginary), Unsafe.Add(ref x, real), d);
                }
            }

            new ComplexVector(a - b, c + d).Store(_sums, result, vector);
        }
    }
}
