using System.Numerics.Tensors;
using RealtimeEncoder.Inference.Features;

namespace RealtimeEncoder.Inference.Estimation;

/// <summary>
/// Says in which frames the network describes the scene: in every second one, and at an onset, where the last
/// description would be of the quiet before it. The frames between still have their own scans, predictions and filter.
/// Training and the live encoder share it.
/// </summary>
internal sealed class SceneSchedule
{
    /// <summary>A rise of 5 dB from one frame to the next.</summary>
    private const float Onset = 3;

    private float _lastPower;
    private bool _mayHold;

    /// <summary>For every frame, in order.</summary>
    public bool IsDue(Observation observation)
    {
        float power = TensorPrimitives.SumOfSquares<float>(observation.Reference.All);
        bool isDue = !_mayHold || power > Onset * _lastPower;
        (_mayHold, _lastPower) = (!_mayHold, power);
        return isDue;
    }

    /// <summary>The next frame is due.</summary>
    public void Reset() => _mayHold = false;
}
