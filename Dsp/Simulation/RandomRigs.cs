using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Simulation;

/// <summary>Random layouts, of five microphones where nothing else is said.</summary>
internal static class RandomRigs
{
    public const double PaperRadiusMetres = 0.09;

    private const int Count = 5;

    /// <summary>The paper keeps microphones 2 cm apart within 9 cm. Other sizes are scaled from that.</summary>
    private const double SpacingPerRadius = 0.02 / PaperRadiusMetres;

    public static Position[] InBall(Random random, double radiusMetres, int count = Count) =>
        Spaced(count, radiusMetres, () => random.AnyDirection().At(radiusMetres * Math.Cbrt(random.NextDouble())));

    public static Position[] OnSphere(Random random, double radiusMetres, int count = Count) =>
        Spaced(
            count, 3 * radiusMetres * Math.Min(1, Math.Sqrt((double)Count / count)),
            () => random.AnyDirection().At(radiusMetres));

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
            _ => Spaced(Count, radiusMetres, () =>
                Direction.FromDegrees(random.Between(0, 360), 0).At(radiusMetres * Math.Sqrt(random.NextDouble()))),
        };
    }

    /// <summary>Evenly spaced along a horizontal line through the origin.</summary>
    public static Position[] Line(Random random, double radiusMetres)
    {
        var axis = Direction.FromDegrees(random.Chance(0.6) ? 90 * random.Next(2) : random.Between(0, 180), 0);
        return [.. Enumerable.Range(-2, Count).Select(index => axis.At(index * radiusMetres / 2))];
    }

    /// <summary>From 4 to 16 omnis, fewer more often, in a ball, on a rigid sphere or in a ring.</summary>
    public static Rig OfAnyCount(Random random, double maxGainDb)
    {
        int count = random.GetItems<int>([4, 4, 4, 4, 6, 6, 7, 8, 8, 8, 10, 12, 12, 16], 1)[0];
        double radiusMetres = random.Between(0.03, 0.08);
        return random.Next(10) switch
        {
            < 2 => new("Sphere", Boundary.Rigid, OnSphere(random, radiusMetres, count), maxGainDb),
            2 => new("Ring", Boundary.Open, Enumerable.Range(0, count)
                .Select(index => Direction.FromDegrees(360.0 * index / count, 0).At(radiusMetres)), maxGainDb),
            _ => new("Random", Boundary.Open, InBall(random, radiusMetres, count), maxGainDb),
        };
    }

    /// <summary>Directional capsules, microphones worn on a head, or a body that is known by its responses.</summary>
    public static Rig Device(Random random, double maxGainDb) => random.Next(5) switch
    {
        < 2 => Directional(random, maxGainDb),
        < 4 => Headworn(random, maxGainDb),
        _ => Measured(random, maxGainDb),
    };

    private static Rig Directional(Random random, double maxGainDb)
    {
        double radiusMetres = random.Between(0.01, 0.03), gradient = random.Between(0.35, 0.7);
        Rotation turn = random.Chance(0.5) ? Rotation.Identity : random.AnyRotation();
        Position[] places = random.Chance(0.65)
            ? [.. new Position[] { new(1, 1, 1), new(1, -1, -1), new(-1, 1, -1), new(-1, -1, 1) }
                .Select(corner => turn.Apply(Direction.Towards(corner)).At(radiusMetres))]
            : OnSphere(random, radiusMetres, random.Next(4, 9));
        return new Rig("Directional", Boundary.Open, places, maxGainDb)
            .WithPatterns(places.Select(place => PolarPattern.Towards(Direction.Towards(place), gradient)));
    }

    private static Rig Headworn(Random random, double maxGainDb)
    {
        double radiusMetres = random.Between(0.07, 0.1), spreadDegrees = random.Between(80, 130);
        Position[] places = Spaced(random.Next(4, 8), 2 * radiusMetres, () => Direction
            .FromDegrees(random.Between(-spreadDegrees, spreadDegrees), random.Between(-20, 35))
            .At(radiusMetres * random.Between(1, 1.25)));
        return Rig.AroundSphere("Headworn", radiusMetres, places, maxGainDb);
    }

    /// <summary>A sphere off the origin, with capsules that differ in gain and in their treble.</summary>
    private static Rig Measured(Random random, double maxGainDb)
    {
        var body = new Rig("Body", Boundary.Rigid, OnSphere(random, random.Between(0.025, 0.06), random.Next(4, 7)));
        Position centre = random.Offset() * 0.01;
        Shelf[] colours = [.. body.Microphones.Select(_ =>
            new Shelf(random.Between(-3, 3), random.Between(2000, 7000), random.Between(-6, 2)))];
        return new Rig("Measured", Boundary.Open, body.Microphones.Select(place => place + centre), maxGainDb)
            .WithResponses(Turntable.Measure(body, SphereGrid.Fibonacci(400), 48_000, centre, colours));
    }

    private static Position[] Spaced(int count, double radiusMetres, Func<Position> draw)
    {
        List<Position> places = [];
        while (places.Count < count)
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
