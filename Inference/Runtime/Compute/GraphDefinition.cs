namespace RealtimeEncoder.Inference.Compute;

/// <summary>
/// A float32 ONNX graph with fixed shapes that runs once per frame. An input <c>state_X</c> is fed from the last
/// frame's output <c>next_state_X</c>, and starts at zero.
/// </summary>
/// <param name="Variants">Serialised models with the same inputs and outputs. Any may follow any other.</param>
/// <param name="Constants">The values of the inputs that never change, by name.</param>
internal sealed record GraphDefinition(IReadOnlyList<byte[]> Variants, IReadOnlyDictionary<string, float[]> Constants);
