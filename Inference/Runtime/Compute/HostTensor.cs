using Microsoft.ML.OnnxRuntime;

namespace RealtimeEncoder.Inference.Compute;

/// <summary>A tensor in native host memory, with its address kept so that reading it calls nothing.</summary>
internal sealed unsafe class HostTensor
{
    private readonly float* _address;
    private readonly int _length;

    public HostTensor(OrtValue value)
    {
        Value = value;
        Span<float> values = value.GetTensorMutableDataAsSpan<float>();
        _length = values.Length;
        fixed (float* address = values)
        {
            _address = address;
        }
    }

    public OrtValue Value { get; }

    public Span<float> Values => new(_address, _length);
}
