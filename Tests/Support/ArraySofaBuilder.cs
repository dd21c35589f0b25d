using MathNet.Numerics;
using PureHDF;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests;

/// <summary>
/// The SOFA file of omnis in a free field, each of which hears a pulse as early as its position says.
/// </summary>
internal sealed record ArraySofaBuilder
{
    public const double DelaySamples = 60.5;

    private const int Taps = 128, Rate = 48000;

    public Position[] Microphones { get; init; } = [.. SampleRigs.Irregular.Microphones];

    public Direction[] Directions { get; init; } = SphereGrid.Fibonacci(200);

    public double Gain { get; init; } = 1;

    /// <summary>Whether the times of arrival are in Data.Delay, and not in the taps.</summary>
    public bool SeparateDelays { get; init; }

    /// <summary>How much later than the others some measurements come.</summary>
    public int JitterSamples { get; init; }

    public Action<H5File> Alter { get; init; } = _ => { };

    public string Write(string path)
    {
        static H5Dataset Variable(IEnumerable<double> values, params int[] shape) =>
            new(values.ToArray(), fileDims: [.. shape.Select(length => (ulong)length)]);
        static double Pulse(double time) => Trig.Sinc(time) * Math.Exp(-time * time / 200);

        double[] arrivals = [.. Directions.SelectMany((direction, index) => Microphones.Select(microphone =>
            DelaySamples + (index % 3 * JitterSamples) - (microphone.Dot(direction.At(1)) * Rate / 343)))];
        double[] delays = [.. arrivals.Select(arrival => SeparateDelays ? arrival - 40 : 0)];
        H5Dataset sources = Variable(
            Directions.SelectMany(d => new[] { d.AzimuthDegrees, d.ElevationDegrees, 2 }), Directions.Length, 3);
        sources.Attributes["Type"] = "spherical";
        var file = new H5File
        {
            ["Data.IR"] = Variable(
                arrivals.Zip(delays).SelectMany(response =>
                    Enumerable.Range(0, Taps).Select(tap => Gain * Pulse(tap + response.Second - response.First))),
                Directions.Length, Microphones.Length, Taps),
            ["Data.SamplingRate"] = Variable([Rate], 1),
            ["Data.Delay"] = Variable(delays, Directions.Length, Microphones.Length),
            ["SourcePosition"] = sources,
            ["ReceiverPosition"] =
                Variable(Microphones.SelectMany(p => new[] { p.X, p.Y, p.Z }), Microphones.Length, 3, 1),
        };
        Alter(file);
        file.Write(path);
        return path;
    }
}
