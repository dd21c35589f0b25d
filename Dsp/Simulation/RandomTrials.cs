using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Simulation;

/// <summary>Kinds of scene. A set's number seeds its validation scenes, so add new ones at the end.</summary>
internal enum SceneSet
{
    /// <summary>The paper's protocol: a random open rig and one talker in a shoebox room, here at 50 dB SNR.</summary>
    Single,

    /// <summary>The same with two talkers, at least 25 degrees apart.</summary>
    Dual,

    /// <summary>Two talkers at 30 dB SNR, with errors of 0.5 dB in gain and 1 mm in position.</summary>
    Rough,

    /// <summary>Two talkers and a flat or linear rig.</summary>
    Flat,

    /// <summary>One talker in a furnished room, and a rigid sphere.</summary>
    Sphere,

    /// <summary>
    /// What live use brings: any rig with any flaws, low rooms, ambience, and up to four near or moving sources.
    /// </summary>
    Live,

    /// <summary>One or two sources in a furnished room, on a small and well-made rig.</summary>
    Bright,

    /// <summary>The same on 4 to 16 omnis.</summary>
    Counts,

    /// <summary>The same on directional capsules, on a head, or on a body with measured responses.</summary>
    Devices,

    /// <summary>The same with wind, a hissing capsule or a dead one.</summary>
    Weather,

    /// <summary>Sound from all sides at once, of which only the colour can be got right.</summary>
    Ambience,
}

/// <summary>Draws scenes and rigs for training and evaluation.</summary>
/// <param name="signal">Draws the signal of one source.</param>
/// <param name="fixedRig">Takes the place of every random rig.</param>
internal sealed class RandomTrials(Func<Random, float[]> signal, Rig? fixedRig = null)
{
    private const double WallMarginMetres = 0.5;
    private const double PaperDistanceMetres = 2;
    private const double PaperSeparationDegrees = 25;

    public Trial Draw(SceneSet set, Random random)
    {
        (Rig rig, RigFlaws flaws) = set switch
        {
            SceneSet.Live => LiveRig(random),
            SceneSet.Rough => (PaperRig(random, 20), new(30, 0.5, 0.001)),
            SceneSet.Flat => (new Rig("Flat", Boundary.Open, FlatOrLine(random), 34), new(50)),
            SceneSet.Sphere => (SphereRig(random, 30), new(50, 0.1)),
            SceneSet.Bright or SceneSet.Ambience => (SmallRig(random), new(60)),
            SceneSet.Counts => (RandomRigs.OfAnyCount(random, UsualGainDb(random)), UsualFlaws(random)),
            SceneSet.Devices => (RandomRigs.Device(random, UsualGainDb(random)), UsualFlaws(random)),
            SceneSet.Weather => (SmallRig(random), Weather(random)),
            _ => (PaperRig(random, 34), new RigFlaws(50)),
        };
        Scene scene = set switch
        {
            SceneSet.Live => LiveScene(random),
            SceneSet.Sphere => WithColouredReflections(random, PlaceSources(random, LowRoom(random), 1, 1)),
            SceneSet.Ambience => AllRound(random),
            SceneSet.Bright or SceneSet.Counts or SceneSet.Devices or SceneSet.Weather => Indoors(random),
            _ => PlaceSources(random, PaperRoom(random), set == SceneSet.Single ? 1 : 2, PaperDistanceMetres),
        };
        return new Trial(scene, fixedRig ?? rig, flaws, random.Next());
    }

    private static Rig PaperRig(Random random, double maxGainDb) =>
        new("Random", Boundary.Open, RandomRigs.InBall(random, RandomRigs.PaperRadiusMetres), maxGainDb);

    private static Rig SphereRig(Random random, double maxGainDb) =>
        new("Sphere", Boundary.Rigid, RandomRigs.OnSphere(random, random.Between(0.025, 0.11)), maxGainDb);

    private static Rig SmallRig(Random random)
    {
        double radiusMetres = random.Between(0.035, 0.06);
        return random.Next(4) switch
        {
            0 => new("Sphere", Boundary.Rigid, RandomRigs.OnSphere(random, radiusMetres)),
            1 => new("Shell", Boundary.Open, Shell(random, radiusMetres)),
            _ => new("Random", Boundary.Open, RandomRigs.InBall(random, radiusMetres)),
        };
    }

    private static double UsualGainDb(Random random) =>
        random.Chance(0.6) ? Rig.DefaultMaxGainDb : random.Between(12, 34);

    private static RigFlaws UsualFlaws(Random random) => random.Chance(0.6)
        ? new(random.Between(45, 60))
        : new(random.Between(30, 55), random.Between(0, 0.7), random.Between(0, 0.003));

    private static RigFlaws Weather(Random random) => random.Next(6) switch
    {
        0 => new(50) { HissDb = random.Between(12, 35) },
        < 3 => new(50) { DiesAtSeconds = 0 },
        _ => UsualFlaws(random) with { WindDb = random.Between(-15, 8) },
    };

    private static Position[] FlatOrLine(Random random) => random.Chance(0.65)
        ? RandomRigs.Flat(random, random.Between(0.03, 0.09))
        : RandomRigs.Line(random, random.Between(0.04, 0.1));

    private static (Rig Rig, RigFlaws Flaws) LiveRig(Random random)
    {
        // People allow more gain on a better rig, but not reliably.
        double roughness = random.NextDouble();
        double maxGainDb = Math.Clamp(32 - (16 * roughness) + (4 * random.Normal()), 10, 42);
        var flaws = new RigFlaws(
            58 - (30 * roughness) + (6 * random.Normal()),
            roughness * roughness * random.Between(0.2, 1.2),
            roughness * roughness * random.Between(0, 0.004));
        double radiusMetres = random.Between(0.015, 0.12);
        return (random.Next(10) switch
        {
            < 3 => SphereRig(random, maxGainDb),
            < 5 => new Rig("Flat", Boundary.Open, FlatOrLine(random), maxGainDb),
            < 7 => new Rig("Shell", Boundary.Open, Shell(random, radiusMetres), maxGainDb),
            _ => new Rig("Random", Boundary.Open, RandomRigs.InBall(random, Math.Max(0.025, radiusMetres)), maxGainDb),
        }, flaws);
    }

    /// <summary>An open sphere, often with one microphone at its centre.</summary>
    private static Position[] Shell(Random random, double radiusMetres)
    {
        Position[] places = RandomRigs.OnSphere(random, radiusMetres);
        return random.Chance(0.6) ? [.. places[1..], default] : places;
    }

    private static Shoebox PaperRoom(Random random) =>
        new(new(random.Between(4, 12), random.Between(4, 12), random.Between(4, 8)), random.Between(0.05, 0.9));

    private static Shoebox LowRoom(Random random) =>
        new(new(random.Between(3.5, 10), random.Between(3.5, 10), random.Between(2.4, 4)), random.Between(0.1, 0.6))
        {
            Irregularity = random.Between(0.3, 1),
            Seed = random.Next(),
        };

    private static Position Inside(Random random, Position size) => new(
        random.Between(WallMarginMetres, size.X - WallMarginMetres),
        random.Between(WallMarginMetres, size.Y - WallMarginMetres),
        random.Between(WallMarginMetres, size.Z - WallMarginMetres));

    private Scene Indoors(Random random)
    {
        Scene scene = PlaceSources(random, LowRoom(random), random.Next(1, 3), 1);
        return (random.Chance(0.7) ? WithColouredReflections(random, scene) : scene) with
        {
            Turn = Rotation.FromYawPitchRoll(random.Between(0, 360), 0, 0),
        };
    }

    private Scene AllRound(Random random)
    {
        float[] sound = Scaled(signal(random), -26);
        return new(
            Shoebox.Anechoic with { Seed = random.Next() }, default, [new(new float[sound.Length], new(1, 0, 0))])
        {
            Ambience = sound,
        };
    }

    private Scene LiveScene(Random random)
    {
        Shoebox room = random.Next(20) switch
        {
            0 => PaperRoom(random) with { ReverberationSeconds = 0 },
            < 11 => LowRoom(random),
            _ => PaperRoom(random) with { Irregularity = random.NextDouble(), Seed = random.Next() },
        };
        int sources = random.Next(10) switch { < 5 => 1, < 8 => 2, 8 => 3, _ => 4 };
        Scene scene = WithColouredReflections(random, PlaceSources(random, room, sources, 1));
        return scene with
        {
            Sources = [.. scene.Sources.Select(source => NearOrMoving(random, source, scene.Listener))],
            Ambience = random.Chance(0.35) ? Ambience(random, scene.Sources[0].Signal.Length) : null,
            Turn = random.Chance(0.3) ? random.AnyRotation() : Rotation.FromYawPitchRoll(random.Between(0, 360), 0, 0),
        };
    }

    /// <summary>
    /// Steady noise, from faint to drowning the sources. Without it a model takes all steady sound for sensor noise.
    /// </summary>
    private static float[] Ambience(Random random, int samples) =>
        Scaled(random.Noise(samples), random.Between(-65, 10));

    private static float[] Scaled(float[] samples, double levelDb)
    {
        double level = Math.Sqrt(TensorPrimitives.SumOfSquares<float>(samples) / samples.Length) + 1e-9;
        TensorPrimitives.Multiply(samples, (float)(Math.Pow(10, levelDb / 20) / level), samples);
        return samples;
    }

    /// <summary>Brings some sources near or to the rig's height, and sets some moving round it.</summary>
    private static SoundSource NearOrMoving(Random random, SoundSource source, Position listener)
    {
        Position offset = source.Place - listener;
        offset = random.Chance(0.4) ? offset with { Z = offset.Z * random.Between(0, 0.3) } : offset;
        double metres = random.Chance(0.2) ? random.Between(0.3, 1) : Math.Max(0.3, offset.Length);
        offset = Direction.Towards(offset).At(metres);
        double degreesPerSecond = random.Between(-90, 90);
        return source with
        {
            Place = listener + offset,
            Path = random.Chance(0.2)
                ? seconds => listener + Rotation.FromYawPitchRoll(degreesPerSecond * seconds, 0, 0).Apply(offset)
                : null,
        };
    }

    /// <summary>Voices and loudspeakers beam their highs, mostly at the rig, and furniture absorbs them.</summary>
    private static Scene WithColouredReflections(Random random, Scene scene) => scene with
    {
        Sources = [.. scene.Sources.Select(source => source with
        {
            ReflectionColour =
                new(random.Between(-3, 3), 300 * Math.Pow(10, random.NextDouble()), random.Between(-11, 2)),
        })],
    };

    private Scene PlaceSources(Random random, Shoebox room, int sources, double minDistanceMetres)
    {
        while (true)
        {
            Position listener = Inside(random, room.Size);
            Position[] offsets = [.. Enumerable.Range(0, sources).Select(_ => Inside(random, room.Size) - listener)];
            Direction[] bearings = [.. offsets.Select(offset => Direction.Towards(offset with { Z = 0 }))];
            if (offsets.All(offset => offset.Length >= minDistanceMetres)
                && bearings.Skip(1).All(bearing => bearing.DegreesTo(bearings[0]) >= PaperSeparationDegrees))
            {
                return new Scene(
                    room, listener, [.. offsets.Select(offset =>
                        new SoundSource(Scaled(signal(random), random.Between(-29, -23)), listener + offset))]);
            }
        }
    }
}
