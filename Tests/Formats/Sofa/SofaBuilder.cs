using PureHDF;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests.Sofa;

/// <summary>A toy head whose ears hear a pulse up to 0.375 ms early or late, and up to 50% louder or softer.</summary>
internal sealed record SofaBuilder
{
    private const int Taps = 128;

    public double SampleRate { get; init; } = 48000;

    public Direction[] Directions { get; init; } = SphereGrid.Fibonacci(200);

    public bool Cartesian { get; init; }

    public double Radius { get; init; } = 1;

    public bool IsMirrored { get; init; }

    public bool SeparateDelays { get; init; }

    public Action<H5File> Alter { get; init; } = _ => { };

    public static H5Dataset Variable(IEnumerable<double> values, params ulong[] shape) =>
        new(values.ToArray(), fileDims: shape);

    public string Write(string path)
    {
        ulong count = (ulong)Directions.Length;
        double[] sides = [.. Directions.Select(d => IsMirrored ? -d.Y : d.Y).SelectMany(y => new[] { y, -y })];
        double[] delays = [.. sides.Select(side => Math.Round((0.0005 - (0.000375 * side)) * SampleRate))];
        var responses = new double[sides.Length * Taps];
        for (int row = 0; row < sides.Length; row++)
        {
            responses[(row * Taps) + (SeparateDelays ? 0 : (int)delays[row])] = 1 + (0.5 * sides[row]);
        }

        H5Dataset sources = Variable(
            Directions.SelectMany(
                d => Cartesian ? [d.X, d.Y, d.Z] : new[] { d.AzimuthDegrees, d.ElevationDegrees, Radius }),
            count,
            3);
        sources.Attributes["Type"] = Cartesian ? "cartesian" : "spherical";
        var file = new H5File
        {
            ["Data.IR"] = Variable(responses, count, 2, Taps),
            ["Data.SamplingRate"] = Variable([SampleRate], 1),
            ["Data.Delay"] = SeparateDelays ? Variable(delays, count, 2) : Variable([0, 0], 1, 2),
            ["SourcePosition"] = sources,
        };
        Alter(file);
        file.Write(path);
        return path;
    }
}
