using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Graphs;

/// <summary>
/// Operations on rows × frames × channels, where rows are bins, bands, maps or directions. In training a tensor holds
/// a whole clip, and in a traced graph one frame.
/// </summary>
internal static class FrameOperations
{
    /// <summary>Exchanges rows and channels.</summary>
    public static Flow Swap(this Flow x) => x.Permute(2, 1, 0);

    /// <summary>
    /// In each frame, mixes the rows of <paramref name="rows"/> by the weights in each row's channels.
    /// </summary>
    public static Flow Mix(this Flow weights, Flow rows) =>
        weights.Permute(1, 0, 2).MatMul(rows.Permute(1, 0, 2)).Permute(1, 0, 2);

    /// <summary>
    /// y(t) = decay·y(t − 1) + (1 − decay)·x(t). This is the network's only memory. Nothing feeds back into it, so
    /// the state is bounded and forgets, however long the stream runs.
    /// </summary>
    public static Flow Smooth(this Flow x, double decay)
    {
        if (x.Trace is { } trace)
        {
            return trace.State(x.Value.shape, last => (last * decay) + (x * (1 - decay)));
        }

        Tensor time = arange(x.Size(1), ScalarType.Float32, x.Value.device);
        Tensor age = (time.unsqueeze(1) - time).abs();
        Tensor response = ((age * Math.Log(decay)).clamp_min(-40).exp() * (1 - decay)).tril();
        return new(response.expand(x.Size(0), -1, -1).bmm(x.Value));
    }

    /// <summary>Multiplies a complex vector, as real parts followed by imaginary parts, by −i.</summary>
    public static Flow QuarterTurn(this Flow x)
    {
        int size = x.Width / 2;
        float[] matrix = new float[x.Width * x.Width];
        for (int index = 0; index < size; index++)
        {
            (matrix[((size + index) * x.Width) + index], matrix[(index * x.Width) + size + index]) = (1, -1);
        }

        return x.MatMul(x.Constant(matrix, x.Width, x.Width));
    }
}
