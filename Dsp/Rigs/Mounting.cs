using System.Globalization;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Rigs;

/// <summary>
/// How a rig is turned from the pose in which it was measured: by yaw, pitch and roll, in that order and about its
/// own axes. Positive is to the left, nose up and right side down.
/// </summary>
public readonly record struct Mounting(double YawDegrees, double PitchDegrees, double RollDegrees)
{
    internal const double MaxDegrees = 360;

    /// <summary>As it was measured.</summary>
    public static Mounting Upright => default;

    /// <summary>Hanging upside down, with its front still to the front.</summary>
    public static Mounting Inverted => new(0, 0, 180);

    /// <summary>With its top pointing at the scene and its front at the floor.</summary>
    public static Mounting EndFire => new(0, -90, 0);

    internal static IReadOnlyList<(string Name, Mounting Mounting)> Named { get; } =
        [("upright", Upright), ("inverted", Inverted), ("end-fire", EndFire)];

    private string? Name
    {
        get
        {
            Mounting self = this;
            return Named.FirstOrDefault(named => named.Mounting == self).Name;
        }
    }

    /// <summary>"upright", "inverted", "end-fire", or "yaw,pitch,roll" in degrees.</summary>
    public static Mounting Parse(string text)
    {
        static string Plain(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        static double Angle(string part) =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double angle)
                ? angle
                : double.NaN;

        if (Named.FirstOrDefault(named => Plain(named.Name) == Plain(text)) is (not null, var mounting))
        {
            return mounting;
        }

        double[] angles = [.. text.Split(',').Select(Angle)];
        return angles is [var yaw, var pitch, var roll] && angles.All(angle => Math.Abs(angle) <= MaxDegrees)
            ? new Mounting(yaw, pitch, roll)
            : throw new InvalidInputException(
                $"\"{text}\" is not a mounting; use upright, inverted, end-fire, or yaw,pitch,roll such as 90,0,0.");
    }

    /// <summary>The rig with its microphones where they are in the room.</summary>
    public Rig Apply(Rig rig) =>
        this == Upright ? rig : rig.Turned(Rotation.FromYawPitchRoll(YawDegrees, PitchDegrees, RollDegrees));

    /// <summary>Continues "mounted ...".</summary>
    internal string Describe() =>
        Name ?? FormattableString.Invariant($"at yaw {YawDegrees}°, pitch {PitchDegrees}° and roll {RollDegrees}°");

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() =>
        Name ?? FormattableString.Invariant($"{YawDegrees},{PitchDegrees},{RollDegrees}");
}
