using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Simulation;

/// <summary>Random layouts of five microphones.</summary>
internal static class RandomRigs
{
    public const double PaperRadiusMetres = 0.09;

    private const int Count = 5;

    /// <summary>The paper keeps microphones 2 cm apart within 9 cm. Other sizes are scaled from that.</summary>
    private const double SpacingPerRadius = 0.02 / PaperRadiusMetres;

    public static Position[] InBall(Random random, double radiusMetres) =>
        Spaced(radiusMetres, () => random.AnyDirection().At(radiusMetres * Math.Cbrt(random.NextDouble())));

    public static Position[] OnSphere(Random random, double radiusMetres) =>
        Spaced(3 * radiusMetres, () => random.AnyDirection().At(radiusMetres));

    /// <summary>A horizontal ring, a ring round a centre microphone, or any horizontal layout.</summary>
    public static Position[] Flat(Random random, double radiusMetres)
    {
        double startDegrees = random.Chance(0.5) ? 0 : random.Between(0, 360);
        IEnumerable<Position> Ring(int count) => Enumerable.Range(0, count)
            .Select(index => Direction.FromDegrees(startDegrees + (360.0 * index / count), 0).At(radiusMetres));
        return random.Next(4) switch
        {
            0 or 1 => [.. Ring(Count)],
            2 => [.. Ring(Count - 1), default],
            _ => Spaced(radiusMetres, () =>
                Direction.FromDegrees(random.Between(0, 360), 0).At(radiusMetres * Math.Sqrt(random.NextDouble()))),
        };
    }

    /// <summary>Evenly spaced along a horizontal line through the origin.</summary>
    public static Position[] Line(Random random, double radiusMetres)
    {
        var axis = Direction.FromDegrees(random.Chance(0.6) ? 90 * random.Next(2) : random.Between(0, 180), 0);
        return [.. Enumerable.Range(-2, Count).Select(index => axis.At(index * radiusMetres / 2))];
    }

    private static Position[] Spaced(double radiusMetres, Func<Position> draw)
    {
        List<Position> places = [];
        while (places.Count < Count)
        {
            Position place = draw();
            if (places.All(other => (other - place).Length >= SpacingPerRadius * radiusMetres))
            {
                places.Add(place);
            }
        }

        return [.. places];
    }
}
