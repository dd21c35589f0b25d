using System.Runtime.InteropServices;

namespace RealtimeEncoder.Plugins.Native;

/// <summary>A plug-in's channels in native memory, as the two arrays of pointers that both formats take.</summary>
internal sealed unsafe class PluginBuffers : IDisposable
{
    private const int AlignmentBytes = 64;

    private readonly float* _samples;
    private readonly int _inputs;
    private readonly int _stride;

    public PluginBuffers(int inputs, int outputs, int maxFrames)
    {
        // One cache line more than is needed, so that the channels do not all fall into the same cache set.
        const int line = AlignmentBytes / sizeof(float);
        _stride = ((maxFrames + line - 1) / line * line) + line;
        _inputs = inputs;

        nuint bytes = (nuint)(inputs + outputs) * (nuint)_stride * sizeof(float);
        _samples = (float*)NativeMemory.AlignedAlloc(bytes, AlignmentBytes);
        NativeMemory.Clear(_samples, bytes);
        Inputs = (float**)NativeMemory.Alloc((nuint)(inputs + outputs), (nuint)sizeof(float*));
        for (int channel = 0; channel < inputs + outputs; channel++)
        {
            Inputs[channel] = _samples + (channel * _stride);
        }
    }

    public float** Inputs { get; }

    public float** Outputs => Inputs + _inputs;

    public Span<float> Input(int channel, int frames) => new(_samples + (channel * _stride), frames);

    public Span<float> Output(int channel, int frames) => Input(_inputs + channel, frames);

    /// <summary>Silences the inputs that nothing feeds. Some plug-ins use their inputs as scratch space.</summary>
    public void ClearInputsFrom(int channel, int frames)
    {
        for (; channel < _inputs; channel++)
        {
            Input(channel, frames).Clear();
        }
    }

    public void Dispose()
    {
        NativeMemory.Free(Inputs);
        NativeMemory.AlignedFree(_samples);
    }
}
