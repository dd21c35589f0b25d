using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Graphs;

/// <summary>
/// Operations on the causal network's matrices, which are channels × points (bins, bands or
/// directions). The long axis is last because ONNX Runtime works along it. In training the frames of a clip come first,
/// as a third axis, and a traced graph has one frame and no such axis.
/// </summary>
internal static class FrameOperations
{
    /// <summary>Transposes each frame's matrix.</summary>
    public static Flow Transposed(this Flow x) => x.Value.Dimensions == 2 ? x.Permute(1, 0) : x.Permute(0, 2, 1);

    /// <summary>Mixes the channels by a fixed matrix of outputs × inputs.</summary>
    public static Flow Mix(this Flow x, float[] matrix) =>
        x.Premultiplied(x.Constant(matrix, matrix.Length / x.Channels, x.Channels));

    /// <summary>
    /// Mixes each bin's channels by a small matrix of its own. ONNX Runtime spends longer starting such a product than
    /// computing it, so a traced graph works on all bins at once, element by element.
    /// </summary>
    /// <param name="matrices">Inputs × outputs × bins.</param>
    public static Flow MixPerBin(this Flow x, Flow matrices) => x.Trace is null
        ? new(x.Value.permute(2, 0, 1).matmul(matrices.Value.permute(2, 0, 1)).permute(1, 2, 0).contiguous())
        : (x.Reshape(x.Channels, 1, -1) * matrices).Reshape(x.Channels, -1).SumOfChannels()
            .Reshape(matrices.Size(1), -1);

    /// <summary>The sum of the channels.</summary>
    public static Flow SumOfChannels(this Flow x) =>
        x.Trace is null ? new(x.Value.sum(-2, true)) : new Flow(ones(1, x.Channels)).MatMul(x);

    /// <summary>
    /// y(t) = decay·y(t − 1) + (1 − decay)·x(t). This is the graph's only memory. Nothing feeds back into it, so
    /// the state is bounded and forgets, however long the stream runs.
    /// </summary>
    /// <param name="decays">One for each of as many equal groups of channels.</param>
    public static Flow Smooth(this Flow x, params double[] decays)
    {
        int group = x.Channels / decays.Length;
        if (x.Trace is { } trace)
        {
            Flow Column(Func<double, double> of) => x.Constant(
                [.. decays.SelectMany(decay => Enumerable.Repeat((float)of(decay), group))], x.Channels, 1);
            return trace.State(
                x.Value.shape, last => (last * Column(decay => decay)) + (x * Column(decay => 1 - decay)));
        }

        Tensor time = arange(x.Size(0), ScalarType.Float32, x.Value.device);
        Tensor age = (time.unsqueeze(1) - time).abs();
        return Flow.Concat([.. decays.Select((decay, at) =>
        {
            Tensor response = ((age * Math.Log(decay)).clamp_min(-40).exp() * (1 - decay)).tril();
            Tensor part = x[(at * group)..((at + 1) * group)].Value;
            return new Flow(response.mm(part.flatten(1)).reshape(part.shape));
        })]);
    }
}
