using System.Runtime.InteropServices;
using Onnx;
using static RealtimeEncoder.Tests.Benchmarks.Scalar.ScalarOperations;

namespace RealtimeEncoder.Tests.Benchmarks.Scalar;

/// <summary>Runs a causal model's graph node by node, without ONNX Runtime, from a state of zeros.</summary>
internal sealed class ScalarGraph
{
    private readonly Dictionary<string, ScalarTensor> _tensors = [];
    private readonly List<Action> _steps = [];

    public ScalarGraph(byte[] model)
    {
        GraphProto graph = ModelProto.Parser.ParseFrom(model).Graph;
        foreach (ValueInfoProto input in graph.Input)
        {
            _tensors[input.Name] = new([.. input.Type.TensorType.Shape.Dim.Select(size => (int)size.DimValue)]);
        }

        foreach (TensorProto constant in graph.Initializer)
        {
            float[] values = constant.DataType == (int)TensorProto.Types.DataType.Float
                ? MemoryMarshal.Cast<byte, float>(constant.RawData.Span).ToArray()
                : [.. MemoryMarshal.Cast<byte, long>(constant.RawData.Span).ToArray().Select(value => (float)value)];
            _tensors[constant.Name] = new([.. constant.Dims.Select(size => (int)size)], values);
        }

        foreach (NodeProto node in graph.Node)
        {
            (_tensors[node.Output[0]], Action run) = Prepare(node, [.. node.Input.Select(name => _tensors[name])]);
            _steps.Add(run);
        }

        IEnumerable<string> inputs = graph.Input.Select(input => input.Name);
        foreach (string state in inputs.Where(name => _tensors.ContainsKey($"next_{name}")))
        {
            (float[] next, float[] last) = (this[$"next_{state}"], this[state]);
            _steps.Add(() => next.CopyTo(last, 0));
        }
    }

    /// <summary>An input to write, or an output to read.</summary>
    public float[] this[string name] => _tensors[name].Values;

    public void Run() => _steps.ForEach(step => step());

    private static ScalarStep Then(ScalarStep first, Func<ScalarTensor, ScalarStep> next)
    {
        ScalarStep second = next(first.Result);
        return new(second.Result, first.Run + second.Run);
    }

    private static ScalarStep Prepare(NodeProto node, ScalarTensor[] inputs)
    {
        ScalarTensor x = inputs[0];
        int Integer(int input) => (int)inputs[input].Values[0];
        return node.OpType switch
        {
            "Add" => Combine(x, inputs[1], '+'),
            "Sub" => Combine(x, inputs[1], '-'),
            "Mul" => Combine(x, inputs[1], '*'),
            "Div" => Combine(x, inputs[1], '/'),
            "Relu" => Map(x, value => value > 0 ? value : 0),
            "Sigmoid" => Map(x, value => 1 / (1 + MathF.Exp(-value))),
            "Tanh" => Map(x, MathF.Tanh),
            "Exp" => Map(x, MathF.Exp),
            "Log" => Map(x, MathF.Log),
            "Sqrt" => Map(x, MathF.Sqrt),
            "Softmax" => Softmax(x),
            "MatMul" => MatMul(x, inputs[1]),
            "Gemm" when inputs.Length == 2 => Then(Transpose(inputs[1], [1, 0]), turned => MatMul(x, turned)),
            "Gemm" => Then(MatMul(x, inputs[1]), product => Combine(product, inputs[2], '+')),
            "ReduceMean" or "ReduceMax" => Reduce(x, (int)node.Attribute[0].Ints[0], node.OpType == "ReduceMean"),
            "Concat" => Concat(inputs, (int)node.Attribute[0].I),
            "Slice" => Slice(x, Integer(1), Integer(2), Integer(3)),
            "Transpose" => Transpose(x, [.. node.Attribute[0].Ints.Select(axis => (int)axis)]),
            "Reshape" => new(new([.. inputs[1].Values.Select(size => (int)size)], x.Values), () => { }),
            "Identity" => new(x, () => { }),
            _ => throw new NotSupportedException($"There is no scalar {node.OpType}."),
        };
    }
}
