using System.Numerics;

namespace RealtimeEncoder.Dsp.Binaural;

/// <summary>A turn of the listener's head: yaw to the left, then pitch nose up, then roll right ear down.</summary>
public readonly record struct HeadPose(double YawDegrees, double PitchDegrees, double RollDegrees)
{
    /// <summary>The inverse of <see cref="ToQuaternion"/>.</summary>
    public static HeadPose FromQuaternion(Quaternion turn)
    {
        Vector3 nose = Vector3.Transform(Vector3.UnitX, turn);
        Vector3 left = Vector3.Transform(Vector3.UnitY, turn);
        Vector3 top = Vector3.Transform(Vector3.UnitZ, turn);
        double level = double.Hypot(nose.X, nose.Y);

        // Looking straight up or down, yaw and roll are one turn, which is given as yaw.
        bool vertical = level < 1e-4;
        return new HeadPose(
            double.RadiansToDegrees(vertical ? Math.Atan2(-left.X, left.Y) : Math.Atan2(nose.Y, nose.X)),
            double.RadiansToDegrees(Math.Atan2(nose.Z, level)),
            vertical ? 0 : double.RadiansToDegrees(Math.Atan2(left.Z, top.Z)));
    }

    /// <summary>The turn, for axes x front, y left and z up.</summary>
    public Quaternion ToQuaternion() =>
        About(Vector3.UnitZ, YawDegrees) * About(Vector3.UnitY, -PitchDegrees) * About(Vector3.UnitX, RollDegrees);

    private static Quaternion About(Vector3 axis, double degrees) =>
        Quaternion.CreateFromAxisAngle(axis, (float)double.DegreesToRadians(degrees % 360));
}
