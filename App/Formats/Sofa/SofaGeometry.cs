using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Formats.Sofa;

/// <summary>SOFA's geometry, whose axes are the same as ours. A variable has one row, or one per measurement.</summary>
internal static class SofaGeometry
{
    private static readonly Position Ahead = new(1, 0, 0), Above = new(0, 0, 1);

    /// <summary>Where the source of each measurement stood as the listener saw it. Either of them may move.</summary>
    public static Position[] Sources(SofaVariables file, int count)
    {
        Position[] sources = Points(file, "SourcePosition", count, sphericalByDefault: true);
        Position[] listeners = Optional("ListenerPosition", default);
        Position[] views = Optional("ListenerView", Ahead);
        Position[] ups = file.Has("ListenerUp") ? Ups(file, count) : [Above];
        return [.. Enumerable.Range(0, count).Select(index => Seen(
            sources[index % sources.Length] - listeners[index % listeners.Length],
            Direction.Towards(views[index % views.Length]),
            ups[index % ups.Length]))];

        Position[] Optional(string name, Position standard) =>
            file.Has(name) ? Points(file, name, count, sphericalByDefault: false) : [standard];
    }

    /// <summary>Whether ReceiverPosition puts the first ear on the right.</summary>
    public static bool HasRightEarFirst(SofaVariables file)
    {
        const string Name = "ReceiverPosition";
        if (!file.Has(Name) || file.Values(Name) is not { Length: 6 } ears)
        {
            return false;
        }

        return file.Text(Name, "Type").StartsWith("sph", StringComparison.OrdinalIgnoreCase)
            ? Direction.FromDegrees(ears[0], 0).Y < 0
            : ears[1] < 0;
    }

    private static Position Seen(Position source, Direction view, Position up)
    {
        if (source.Length == 0)
        {
            throw new InvalidInputException("one of its sources is at the centre of the head");
        }

        // An up that lies along the view says nothing about the roll.
        Position crown = Rotation.FromYawPitchRoll(view.AzimuthDegrees, view.ElevationDegrees, 0).Inverse().Apply(up);
        double rollDegrees = double.Hypot(crown.Y, crown.Z) > 1e-3 * up.Length
            ? double.RadiansToDegrees(Math.Atan2(-crown.Y, crown.Z))
            : 0;
        return Rotation.FromYawPitchRoll(view.AzimuthDegrees, view.ElevationDegrees, rollDegrees)
            .Inverse().Apply(source);
    }

    /// <summary>
    /// ListenerUp shares the coordinate type of ListenerView. A file that gives the view in degrees may leave it at its
    /// Cartesian default, which would then point ahead.
    /// </summary>
    private static Position[] Ups(SofaVariables file, int count)
    {
        bool hasOwnType = !file.Has("ListenerView") || file.Text("ListenerUp", "Type") != "";
        Func<float[], Position> read =
            Coordinates(file, hasOwnType ? "ListenerUp" : "ListenerView", sphericalByDefault: false);
        return [.. file.Rows("ListenerUp", 3, count).Chunk(3).Select(row => row is [0, 0, 1] ? Above : read(row))];
    }

    private static Position[] Points(SofaVariables file, string name, int count, bool sphericalByDefault) =>
        [.. file.Rows(name, 3, count).Chunk(3).Select(Coordinates(file, name, sphericalByDefault))];

    /// <summary>How to read a row, by a variable's Type and Units.</summary>
    private static Func<float[], Position> Coordinates(SofaVariables file, string name, bool sphericalByDefault)
    {
        bool spherical = file.Text(name, "Type").ToUpperInvariant() switch
        {
            "" => sphericalByDefault,
            "SPHERICAL" => true,
            "CARTESIAN" => false,
            _ => throw new InvalidInputException($"its {name} is neither spherical nor Cartesian"),
        };
        bool radians = file.Text(name, "Units").StartsWith("rad", StringComparison.OrdinalIgnoreCase);
        double toDegrees = radians ? 180 / Math.PI : 1;

        // A far-field set may leave the radius at zero, and its angles still hold.
        float leastRadius = name == "ListenerPosition" ? 0 : 1;
        return row => spherical
            ? Direction.FromDegrees(row[0] * toDegrees, row[1] * toDegrees).At(row[2] == 0 ? leastRadius : row[2])
            : new Position(row[0], row[1], row[2]);
    }
}
