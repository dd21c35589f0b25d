namespace RealtimeEncoder.Dsp.Spherical;

/// <summary>A rotation, as the places to which it takes the three axes (the columns of its matrix).</summary>
internal readonly record struct Rotation
{
    private Rotation(Position front, Position left, Position up) => (Front, Left, Up) = (front, left, up);

    public static Rotation Identity { get; } = FromQuaternion(1, 0, 0, 0);

    public Position Front { get; }

    public Position Left { get; }

    public Position Up { get; }

    /// <summary>The matrix element, with x, y and z numbered 0, 1 and 2.</summary>
    public double this[int row, int column]
    {
        get
        {
            Position axis = column switch { 0 => Front, 1 => Left, _ => Up };
            return row switch { 0 => axis.X, 1 => axis.Y, _ => axis.Z };
        }
    }

    /// <summary>Turns by <paramref name="second"/> after <paramref name="first"/>.</summary>
    public static Rotation operator *(Rotation second, Rotation first) =>
        new(second.Apply(first.Front), second.Apply(first.Left), second.Apply(first.Up));

    /// <summary>
    /// Turns a head by yaw, pitch and roll, in that order and about its own axes. Positive is left, nose up and
    /// right ear down. What that head hears is the scene turned by the <see cref="Inverse"/>.
    /// </summary>
    public static Rotation FromYawPitchRoll(double yawDegrees, double pitchDegrees, double rollDegrees)
    {
        (double Sin, double Cos) yaw = double.SinCosPi(yawDegrees / 360);
        (double Sin, double Cos) pitch = double.SinCosPi(pitchDegrees / 360);
        (double Sin, double Cos) roll = double.SinCosPi(rollDegrees / 360);
        return FromQuaternion(yaw.Cos, 0, 0, yaw.Sin)
            * FromQuaternion(pitch.Cos, 0, -pitch.Sin, 0)
            * FromQuaternion(roll.Cos, roll.Sin, 0, 0);
    }

    /// <summary>The right-handed rotation of a quaternion of any length but zero.</summary>
    public static Rotation FromQuaternion(double w, double x, double y, double z)
    {
        double s = 2 / ((w * w) + (x * x) + (y * y) + (z * z));
        return new(
            new(1 - (s * ((y * y) + (z * z))), s * ((x * y) + (w * z)), s * ((x * z) - (w * y))),
            new(s * ((x * y) - (w * z)), 1 - (s * ((x * x) + (z * z))), s * ((y * z) + (w * x))),
            new(s * ((x * z) + (w * y)), s * ((y * z) - (w * x)), 1 - (s * ((x * x) + (y * y)))));
    }

    public Rotation Inverse() =>
        new(new(Front.X, Left.X, Up.X), new(Front.Y, Left.Y, Up.Y), new(Front.Z, Left.Z, Up.Z));

    public Position Apply(Position point) => (Front * point.X) + (Left * point.Y) + (Up * point.Z);

    public Direction Apply(Direction direction) => Direction.Towards(Apply(direction.At(1)));
}
