namespace RealtimeEncoder.Training.Graphs;

/// <summary>The weights under one name, and the layers that are made of them.</summary>
internal sealed class Layers(Weights weights, string prefix)
{
    public Layers this[string name] => new(weights, $"{prefix}.{name}");

    public Flow Weight(string name, double deviation, params long[] shape) =>
        weights.Get($"{prefix}.{name}", deviation, shape);

    /// <param name="gain">Of the starting weights. At 0 the layer starts silent.</param>
    public Flow Dense(string name, Flow x, int outputs, double gain = 1) => Sum(outputs, (name, x, gain));

    /// <summary>The sum of dense layers on inputs of one length, as a single product.</summary>
    public Flow Sum(int outputs, params (string Name, Flow Input, double Gain)[] layers)
    {
        Flow[] matrices = [.. layers.Select(layer => Weight(
            $"{layer.Name}.weight", layer.Gain / Math.Sqrt(layer.Input.Channels), layer.Input.Channels, outputs))];
        Flow bias = layers.Select(layer => Weight($"{layer.Name}.bias", 0, outputs)).Aggregate((a, b) => a + b);
        return Flow.Concat([.. layers.Select(layer => layer.Input)])
            .Affine(Flow.Concat(matrices).Transposed(), bias.Reshape(-1, 1));
    }

    /// <summary>3 × 3, on 1 × channels × frames × bins.</summary>
    public Flow Convolution(string name, Flow x, int outputs, int stride = 1, double gain = 1) => x.Convolve(
        Weight($"{name}.kernel", gain / Math.Sqrt(x.Size(1) * 9), outputs, x.Size(1), 3, 3),
        Weight($"{name}.bias", 0, outputs),
        stride);

    /// <summary>The same with a 1 × 1 kernel.</summary>
    public Flow Pointwise(string name, Flow x, int outputs, double gain = 1) =>
        (Weight($"{name}.kernel", gain / Math.Sqrt(x.Size(1)), outputs, x.Size(1)).MatMul(x.Reshape(x.Size(1), -1))
            + Weight($"{name}.bias", 0, outputs, 1)).Reshape(1, outputs, x.Size(2), x.Size(3));
}
