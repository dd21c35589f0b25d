namespace RealtimeEncoder.Dsp.Spherical;

/// <summary>A unit vector that points at a source: x front, y left, z up.</summary>
internal readonly record struct Direction
{
    private Direction(double x, double y, double z) => (X, Y, Z) = (x, y, z);

    public static Direction Front { get; } = new(1, 0, 0);

    public double X { get; }

    public double Y { get; }

    public double Z { get; }

    /// <summary>Counter-clockwise from the front, from -180 to 180.</summary>
    public double AzimuthDegrees => double.RadiansToDegrees(Math.Atan2(Y, X));

    public double ElevationDegrees => double.RadiansToDegrees(Math.Asin(Math.Clamp(Z, -1, 1)));

    public static Direction FromDegrees(double azimuth, double elevation)
    {
        (double sinAzimuth, double cosAzimuth) = double.SinCosPi(azimuth / 180);
        (double sinElevation, double cosElevation) = double.SinCosPi(elevation / 180);
        return new(cosElevation * cosAzimuth, cosElevation * sinAzimuth, sinElevation);
    }

    /// <summary>The direction of a point. The origin has none, and gives the front.</summary>
    public static Direction Towards(Position point)
    {
        double length = point.Length;
        return length > 0 ? new(point.X / length, point.Y / length, point.Z / length) : Front;
    }

    public Position At(double distanceMetres) => new Position(X, Y, Z) * distanceMetres;

    /// <summary>Two unit offsets at right angles to this direction and to each other.</summary>
    public (Position First, Position Second) Tangents()
    {
        Position first = Towards(At(1).Cross(Math.Abs(Z) < 0.9 ? new(0, 0, 1) : new(1, 0, 0))).At(1);
        return (first, At(1).Cross(first));
    }

    /// <summary>Its mirror image in the plane at right angles to <paramref name="normal"/>.</summary>
    public Direction Mirrored(Direction normal) => Towards(At(1) - normal.At(2 * Cosine(normal)));

    public double Cosine(Direction other) => Math.Clamp(At(1).Dot(other.At(1)), -1, 1);

    public double DegreesTo(Direction other) => double.RadiansToDegrees(Math.Acos(Cosine(other)));
}
