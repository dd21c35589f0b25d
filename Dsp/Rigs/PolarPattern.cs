using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Rigs;

/// <summary>A first-order capsule, whose gain is 1 − p + p·cos θ. The default is omnidirectional.</summary>
/// <param name="Gradient">p: 0 for an omni, 0.5 for a cardioid and 1 for a figure of eight.</param>
/// <param name="AzimuthDegrees">Where it points, counter-clockwise from the front.</param>
/// <param name="ElevationDegrees">Where it points, upwards from the horizon.</param>
public readonly record struct PolarPattern(double Gradient, double AzimuthDegrees, double ElevationDegrees)
{
    internal bool IsDirectional => Gradient > 0;

    internal Direction Axis => Direction.FromDegrees(AzimuthDegrees, ElevationDegrees);

    internal static PolarPattern Towards(Direction axis, double gradient) =>
        new(gradient, axis.AzimuthDegrees, axis.ElevationDegrees);

    internal PolarPattern Turned(Rotation rotation) => IsDirectional ? Towards(rotation.Apply(Axis), Gradient) : this;
}
