using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Simulation;

/// <summary>A source or one of its images: where it is as seen from the rig, and what the walls left of it.</summary>
internal readonly record struct ImageSource(Position Offset, double Gain);

/// <summary>A rectangular room with one corner at the origin, after Allen and Berkley's image-source method.</summary>
/// <param name="Size">The opposite corner.</param>
/// <param name="ReverberationSeconds">T60 by Eyring's formula; 0 for no reflections.</param>
internal sealed record Shoebox(Position Size, double ReverberationSeconds)
{
    /// <summary>The tail is followed until it is 45 dB down.</summary>
    private const double TailShare = 0.75;

    /// <summary>Half of the 0.161 s/m in Eyring's formula, since the gains are amplitudes and not powers.</summary>
    private const double EyringSecondsPerMetre = 0.0805;

    /// <summary>In an irregular room, an image of up to this many bounces breaks into this many fragments.</summary>
    private const int EarlyBounces = 2, Fragments = 8;

    public static Shoebox Anechoic { get; } = new(new(1, 1, 1), 0);

    /// <summary>
    /// From 0, a room of equal mirrors, to 1: walls differ in absorption, and images stray from their lattice, break up
    /// and change sign, as furniture and rough surfaces make them.
    /// </summary>
    public double Irregularity { get; init; }

    public int Seed { get; init; }

    /// <summary>Every image of a source that is heard at a place, without the source itself.</summary>
    public List<ImageSource> Reflections(Position source, Position listener)
    {
        List<ImageSource> images = [];
        if (ReverberationSeconds <= 0)
        {
            return images;
        }

        var random = new Random(Seed);
        double reach = (source - listener).Length
            + (TailShare * ReverberationSeconds * RadialResponse.SpeedOfSoundMetresPerSecond);
        var alongX = Mirror(Size.X, source.X, listener.X, reach, random);
        var alongY = Mirror(Size.Y, source.Y, listener.Y, reach, random);
        var alongZ = Mirror(Size.Z, source.Z, listener.Z, reach, random);
        foreach (var x in alongX)
        {
            foreach (var y in alongY)
            {
                foreach (var z in alongZ)
                {
                    var offset = new Position(x.Offset, y.Offset, z.Offset);
                    int bounces = x.Bounces + y.Bounces + z.Bounces;
                    if (bounces > 0 && offset.Dot(offset) <= reach * reach)
                    {
                        AddScattered(images, new(offset, x.Gain * y.Gain * z.Gain), bounces, random);
                    }
                }
            }
        }

        return images;
    }

    private void AddScattered(List<ImageSource> images, ImageSource image, int bounces, Random random)
    {
        if (Irregularity == 0)
        {
            images.Add(image);
            return;
        }

        var stray = new Position(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        image = image with { Offset = image.Offset + (stray * (0.3 * Irregularity * Math.Sqrt(bounces))) };
        if (bounces > EarlyBounces)
        {
            images.Add(random.Chance(Irregularity / 2) ? image with { Gain = -image.Gain } : image);
            return;
        }

        // An early reflection loses part of its power to fragments that come a little later, from round about it.
        double share = Irregularity * random.NextDouble();
        images.Add(image with { Gain = image.Gain * Math.Sqrt(1 - share) });
        for (int fragment = 0; fragment < Fragments; fragment++)
        {
            var direction = Direction.Towards(Direction.Towards(image.Offset).At(1.5) + random.Offset());
            images.Add(new(
                direction.At(image.Offset.Length + random.Between(0, 3)),
                image.Gain * Math.Sqrt(share / Fragments) * random.Normal()));
        }
    }

    /// <summary>The images along one axis.</summary>
    private (double Offset, double Gain, int Bounces)[] Mirror(
        double length, double source, double listener, double reach, Random random)
    {
        double surface = 2 * ((Size.X * Size.Y) + (Size.Y * Size.Z) + (Size.X * Size.Z));
        double nepersPerBounce = EyringSecondsPerMetre * Size.X * Size.Y * Size.Z / (surface * ReverberationSeconds);
        double nearLoss = nepersPerBounce * (1 + (Irregularity * 1.6 * (random.NextDouble() - 0.5)));
        double farLoss = nepersPerBounce * (1 + (Irregularity * 1.6 * (random.NextDouble() - 0.5)));
        int count = (int)(reach / length) + 1;
        return [.. Enumerable.Range(-count, (2 * count) + 1).Select(cell =>
        {
            int bounces = Math.Abs(cell), farBounces = (bounces + (cell > 0 ? 1 : 0)) / 2;
            double place = (cell * length) + (cell % 2 == 0 ? source : length - source);
            return (place - listener, Math.Exp(-(farLoss * farBounces) - (nearLoss * (bounces - farBounces))), bounces);
        })];
    }
}
