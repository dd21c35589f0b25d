using Onnx;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Graphs;

/// <summary>
/// A Torch tensor that can write down how it was computed. A network is described once, over these operations.
/// Given inputs from an <see cref="OnnxTrace"/>, the same description yields its ONNX graph.
/// </summary>
internal sealed class Flow(Tensor value, OnnxTrace? trace = null)
{
    public Tensor Value { get; } = value;

    /// <summary>The graph that this is a node of. Without one it enters a graph as a constant.</summary>
    public OnnxTrace? Trace { get; } = trace;

    /// <summary>The size of the last axis but one: see <see cref="FrameOperations"/>.</summary>
    public int Channels => Size(^2);

    /// <summary>Some of the channels.</summary>
    public Flow this[Range range] => Slice(^2, range);

    public static Flow operator +(Flow a, Flow b) => Node("Add", a.Value + b.Value, [a, b]);

    public static Flow operator -(Flow a, Flow b) => Node("Sub", a.Value - b.Value, [a, b]);

    public static Flow operator *(Flow a, Flow b) => Node("Mul", a.Value * b.Value, [a, b]);

    public static Flow operator /(Flow a, Flow b) => Node("Div", a.Value / b.Value, [a, b]);

    public static Flow operator +(Flow a, double b) => a + Scalar(b);

    public static Flow operator -(double a, Flow b) => Scalar(a) - b;

    public static Flow operator *(Flow a, double b) => a * Scalar(b);

    public static Flow Concat(params Flow[] parts) => Concat(^2, parts);

    public static Flow Concat(Index axis, params Flow[] parts) => parts.Length == 1 ? parts[0] : Node(
        "Concat",
        cat([.. parts.Select(part => part.Value)], parts[0].Axis(axis)),
        parts,
        OnnxTrace.Attribute("axis", parts[0].Axis(axis)));

    /// <summary>Computes a result and frees every other tensor that was made on the way.</summary>
    public static Flow InOwnScope(Func<Flow> compute)
    {
        using var scope = NewDisposeScope();
        Flow result = compute();
        result.Value.MoveToOuterDisposeScope();
        return result;
    }

    public int Size(Index axis) => (int)Value.shape[axis];

    /// <summary>Numbers on this tensor's device.</summary>
    public Flow Constant(float[] values, params long[] shape) => new(tensor(values).reshape(shape).to(Value.device));

    /// <summary>The same values, through which no gradient flows.</summary>
    public Flow Detached() => Trace is null ? new(Value.detach()) : this;

    public Flow Relu() => Node("Relu", Value.relu(), [this]);

    public Flow Sigmoid() => Node("Sigmoid", Value.sigmoid(), [this]);

    public Flow Silu() => Trace is null ? new(nn.functional.silu(Value)) : this * Sigmoid();

    public Flow Tanh() => Node("Tanh", Value.tanh(), [this]);

    public Flow Exp() => Node("Exp", Value.exp(), [this]);

    public Flow Log() => Node("Log", Value.log(), [this]);

    public Flow Sqrt() => Node("Sqrt", Value.sqrt(), [this]);

    public Flow Sin() => Node("Sin", Value.sin(), [this]);

    public Flow Softmax() => Node("Softmax", Value.softmax(-1), [this]);

    public Flow Max(Index axis) =>
        Node("ReduceMax", Value.amax([Axis(axis)], true), [this], OnnxTrace.Attribute("axes", [Axis(axis)]));

    public Flow Mean(Index axis) =>
        Node("ReduceMean", Value.mean([Axis(axis)], true), [this], OnnxTrace.Attribute("axes", [Axis(axis)]));

    public Flow MatMul(Flow other) => Node("MatMul", Value.matmul(other.Value), [this, other]);

    /// <summary>matrix · this, in each frame. Torch's own broadcasting would transpose the result in memory.</summary>
    public Flow Premultiplied(Flow matrix) =>
        Value.Dimensions == 3 ? new(matrix.Value.expand(Size(0), -1, -1).bmm(Value)) : matrix.MatMul(this);

    /// <summary>matrix · this + column, in each frame.</summary>
    public Flow Affine(Flow matrix, Flow column) => Value.Dimensions == 3
        ? new(Premultiplied(matrix).Value.add_(column.Value))
        : Node("Gemm", column.Value.addmm(matrix.Value, Value), [matrix, this, column]);

    /// <summary>this · otherᵀ, in each frame.</summary>
    public Flow TimesTransposed(Flow other) =>
        Node("Gemm", Value.matmul(other.Value.transpose(-1, -2)), [this, other], OnnxTrace.Attribute("transB", 1));

    /// <summary>A 2-D convolution with an odd kernel, padded to keep the size at a stride of 1.</summary>
    public Flow Convolve(Flow kernel, Flow bias, int stride)
    {
        long pad = kernel.Size(^1) / 2;
        return Node(
            "Conv",
            nn.functional.conv2d(Value, kernel.Value, bias.Value, [stride, stride], [pad, pad]),
            [this, kernel, bias],
            OnnxTrace.Attribute("strides", [stride, stride]),
            OnnxTrace.Attribute("pads", [pad, pad, pad, pad]));
    }

    public Flow Reshape(params long[] shape)
    {
        Tensor result = Value.reshape(shape);
        return Trace is null ? new(result) : Node("Reshape", result, [this, Integers(result.shape)]);
    }

    public Flow Permute(params long[] axes)
    {
        Tensor result = Value.permute(axes);
        long[] moved = [.. axes.Where(axis => Value.shape[axis] > 1)];
        return Trace is not null && moved.SequenceEqual(moved.Order())
            ? Reshape(result.shape)
            : Node("Transpose", result, [this], OnnxTrace.Attribute("perm", axes));
    }

    public Flow Slice(Index axis, Range range)
    {
        (int start, int length) = range.GetOffsetAndLength(Size(axis));
        Tensor result = Value.narrow(Axis(axis), start, length);
        return Trace is null
            ? new(result)
            : Node("Slice", result, [this, Integers(start), Integers(start + length), Integers(Axis(axis))]);
    }

    private static Flow Scalar(double value) => new(tensor((float)value));

    private static Flow Integers(params long[] values) => new(tensor(values, [values.Length]));

    private static Flow Node(string operation, Tensor result, Flow[] inputs, params AttributeProto[] attributes) =>
        Array.Find(inputs, input => input.Trace is not null)?.Trace?.Add(operation, result, inputs, attributes)
        ?? new(result);

    private long Axis(Index axis) => axis.GetOffset((int)Value.Dimensions);
}
