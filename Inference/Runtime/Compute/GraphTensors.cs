using Google.Protobuf;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;
using Onnx;

namespace RealtimeEncoder.Inference.Compute;

/// <summary>Makes and owns a graph's tensors, on the host and on the provider's device.</summary>
internal sealed class GraphTensors(ComputeProvider provider, InferenceSession session) : IDisposable
{
    private readonly OrtAllocator? _device =
        provider.DeviceMemory is { } memory ? new OrtAllocator(session, memory) : null;
    private readonly List<OrtValue> _values = [];

    /// <summary>Zeros in aligned native memory.</summary>
    public OrtValue OnHost(long[] shape)
    {
        OrtValue value = Allocate(OrtAllocator.DefaultInstance, shape);
        value.GetTensorMutableDataAsSpan<float>().Clear();
        return value;
    }

    /// <summary>Memory for the graph to write.</summary>
    public OrtValue OnDevice(long[] shape) => Allocate(_device ?? OrtAllocator.DefaultInstance, shape);

    /// <summary>A copy of the values that stays on the device.</summary>
    public OrtValue Upload(float[] values, long[] shape)
    {
        OrtValue target = OnDevice(shape);
        if (_device is null)
        {
            values.CopyTo(target.GetTensorMutableDataAsSpan<float>());
            return target;
        }

        // Running a graph is the one way to fill a device tensor that all three GPU providers share.
        using InferenceSession copier = (provider with { MustRunEveryNode = false }).CreateSession(IdentityModel());
        using OrtValue source = OrtValue.CreateTensorValueFromMemory(values, shape);
        using OrtIoBinding binding = copier.CreateIoBinding();
        using var options = new RunOptions();
        binding.BindInput("source", source);
        binding.BindOutput("target", target);
        copier.RunWithBinding(options, binding);
        binding.SynchronizeBoundOutputs();
        return target;
    }

    public void Dispose()
    {
        _values.ForEach(value => value.Dispose());
        _device?.Dispose();
    }

    private OrtValue Allocate(OrtAllocator allocator, long[] shape)
    {
        _values.Add(OrtValue.CreateAllocatedTensorValue(allocator, TensorElementType.Float, shape));
        return _values[^1];
    }

    private static byte[] IdentityModel()
    {
        var floats = new TypeProto { TensorType = new() { ElemType = (int)TensorProto.Types.DataType.Float } };
        return new ModelProto
        {
            IrVersion = 8,
            OpsetImport = { new OperatorSetIdProto { Version = 17 } },
            Graph = new GraphProto
            {
                Name = "upload",
                Input = { new ValueInfoProto { Name = "source", Type = floats } },
                Output = { new ValueInfoProto { Name = "target", Type = floats } },
                Node = { new NodeProto { OpType = "Identity", Input = { "source" }, Output = { "target" } } },
            },
        }.ToByteArray();
    }
}
