using Google.Protobuf;
using Onnx;
using RealtimeEncoder.Inference.Compute;

namespace RealtimeEncoder.Tests.Compute;

/// <summary>
/// The smallest stateful graph: each frame adds <c>gain * x</c> to a sum and outputs the sum. Its second variant
/// subtracts instead.
/// </summary>
internal static class Accumulator
{
    public static GraphDefinition With(params float[] gain) =>
        new([Model("Add"), Model("Sub")], new Dictionary<string, float[]> { ["gain"] = gain });

    public static float[] Step(StreamingGraph graph, float[] x, int variant = 0)
    {
        x.CopyTo(graph.Input("x"));
        graph.Run(variant);
        return graph.Output("y").ToArray();
    }

    private static byte[] Model(string operation) => new ModelProto
    {
        IrVersion = 8,
        OpsetImport = { new OperatorSetIdProto { Version = 17 } },
        Graph = new GraphProto
        {
            Name = "accumulator",
            Input = { Pair("x"), Pair("gain"), Pair("state_sum") },
            Output = { Pair("y"), Pair("next_state_sum") },
            Node =
            {
                new NodeProto { OpType = "Mul", Input = { "x", "gain" }, Output = { "scaled" } },
                new NodeProto { OpType = operation, Input = { "state_sum", "scaled" }, Output = { "y" } },
                new NodeProto { OpType = operation, Input = { "state_sum", "scaled" }, Output = { "next_state_sum" } },
            },
        },
    }.ToByteArray();

    private static ValueInfoProto Pair(string name) => new()
    {
        Name = name,
        Type = new TypeProto
        {
            TensorType = new()
            {
                ElemType = (int)TensorProto.Types.DataType.Float,
                Shape = new TensorShapeProto { Dim = { new TensorShapeProto.Types.Dimension { DimValue = 2 } } },
            },
        },
    };
}
