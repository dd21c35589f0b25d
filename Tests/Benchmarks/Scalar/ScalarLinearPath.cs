using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Tests.Benchmarks.Scalar;

/// <summary>The linear path in plain loops. To be fair to it, two real channels share each complex FFT.</summary>
internal sealed class ScalarLinearPath(StftLayout layout, Matrix<Complex>[] matrices, AudioBuffer input)
{
    private const int Inputs = 5, Outputs = 9;

    private readonly int _size = layout.WindowSamples, _hop = layout.HopSamples;
    private readonly ScalarFft _fft = new(layout.WindowSamples);
    private readonly float[] _window = layout.CreateWindow();
    private readonly Complex32[] _from = new Complex32[layout.WindowSamples], _to = new Complex32[layout.WindowSamples];

    // Each has one silent channel more, to complete the last pair.
    private readonly AudioBuffer _history = new(Inputs + 1, layout.WindowSamples);
    private readonly AudioBuffer _overlap = new(Outputs + 1, layout.HopSamples);
    private readonly Complex32[] _spectra = new Complex32[layout.Bins * (Inputs + 1)];
    private readonly Complex32[] _encoded = new Complex32[layout.Bins * (Outputs + 1)];

    private readonly Complex32[] _weights = [.. matrices.SelectMany(matrix => matrix.ToRowMajorArray())
        .Select(weight => new Complex32((float)weight.Real, (float)weight.Imaginary))];

    private int _position;

    public AudioBuffer Output { get; } = new(Outputs + 1, layout.HopSamples);

    public void Run()
    {
        for (int channel = 0; channel < Inputs; channel++)
        {
            _history[channel][_hop..].CopyTo(_history[channel]);
            input[channel].Slice(_position, _hop).CopyTo(_history[channel][_hop..]);
        }

        _position = (_position + _hop) % input.Length;
        for (int channel = 0; channel < Inputs; channel += 2)
        {
            AnalysePair(channel);
        }

        Encode();
        for (int channel = 0; channel < Outputs; channel += 2)
        {
            SynthesisePair(channel);
        }
    }

    private void AnalysePair(int channel)
    {
        Span<float> first = _history[channel], second = _history[channel + 1];
        for (int n = 0; n < _size; n++)
        {
            _from[n] = new Complex32(first[n], second[n]) * _window[n];
        }

        _fft.Transform(_from, _to);
        for (int bin = 0; bin <= _hop; bin++)
        {
            Complex32 mirror = _to[bin == 0 ? 0 : _size - bin].Conjugate;
            _spectra[(bin * (Inputs + 1)) + channel] = (_to[bin] + mirror) * 0.5f;
            _spectra[(bin * (Inputs + 1)) + channel + 1] = (_to[bin] - mirror).TimesI * -0.5f;
        }
    }

    private void Encode()
    {
        for (int bin = 0, weight = 0; bin <= _hop; bin++)
        {
            for (int output = 0; output < Outputs; output++)
            {
                Complex32 sum = default;
                for (int microphone = 0; microphone < Inputs; microphone++)
                {
                    sum += _weights[weight++] * _spectra[(bin * (Inputs + 1)) + microphone];
                }

                _encoded[(bin * (Outputs + 1)) + output] = bin == 0 || bin == _hop ? new(sum.Real, 0) : sum;
            }
        }
    }

    private void SynthesisePair(int channel)
    {
        // With the bins in reverse order, the forward transform is the inverse one.
        for (int bin = 0; bin <= _hop; bin++)
        {
            Complex32 a = _encoded[(bin * (Outputs + 1)) + channel], b = _encoded[(bin * (Outputs + 1)) + channel + 1];
            _from[bin == 0 ? 0 : _size - bin] = a + b.TimesI;
            _from[bin] = a.Conjugate + b.Conjugate.TimesI;
        }

        _fft.Transform(_from, _to);
        Span<float> first = Output[channel], second = Output[channel + 1];
        Span<float> firstTail = _overlap[channel], secondTail = _overlap[channel + 1];
        float scale = 1f / _size;
        for (int n = 0; n < _hop; n++)
        {
            Complex32 head = _to[n] * (_window[n] * scale), tail = _to[_hop + n] * (_window[_hop + n] * scale);
            (first[n], second[n]) = (firstTail[n] + head.Real, secondTail[n] + head.Imaginary);
            (firstTail[n], secondTail[n]) = (tail.Real, tail.Imaginary);
        }
    }
}
