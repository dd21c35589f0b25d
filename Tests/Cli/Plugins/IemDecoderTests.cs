using System.Numerics.Tensors;
using System.Text;
using System.Xml.Linq;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Export;
using RealtimeEncoder.Plugins.Native;
using static RealtimeEncoder.Tests.Listening;
using static RealtimeEncoder.Tests.Plugins.TestPlugins;

namespace RealtimeEncoder.Tests.Plugins;

public sealed class IemDecoderTests(ITestOutputHelper log)
{
    [Theory]
    [InlineData("5.1", 2, new[] { 30, -30, 0, 110, -110 })]
    [InlineData("5.1", 3, new[] { 30, -30, 0, 110, -110 })]
    [InlineData("7.1", 2, new[] { 30, -30, 0, 135, -135, 90, -90 })]
    [InlineData("7.1", 3, new[] { 30, -30, 0, 135, -135, 90, -90 })]
    public void OurDecoderGivesMuchTheSameFeedsAsIemsAllRADecoder(string layout, int degree, int[] azimuths)
    {
        using var folder = new TempFolder();
        (var order, int channels) = ((AmbisonicOrder)degree, (degree + 1) * (degree + 1));
        var entry = Entry(Iem("AllRADecoder"), ("Input Ambisonic Order", (degree + 1) / 8.0))
            .With("state", Convert.ToBase64String(StateFor(azimuths, degree)));
        using var bench = new RackBench(Chain(folder, entry), offline: true, order);
        double[][] ours = ExportLayout.All.Single(one => one.Name == layout).Decoder(order, default);
        ours = [.. ours[..3], .. ours[4..]];
        int[] sources = [.. Enumerable.Range(0, 72).Select(step => 5 * step)];

        double[][] own = [.. sources.Select(azimuth => Harmonics.Of(Direction.FromDegrees(azimuth, 0), channels))
            .Select(wave => ours.Select(row => TensorPrimitives.Dot<double>(row, wave)).ToArray())];
        double[][] iem = [.. sources.Select(azimuth => bench.Run(PlaneWave(azimuth, 0, 1, _ => 0.1, channels)))
            .Select(heard => azimuths.Select((_, channel) => (double)heard[channel][0]).ToArray())];

        double Error(double[][] feeds) => sources.Zip(feeds).Max(source => Direction
            .Towards(azimuths.Zip(source.Second, (azimuth, gain) => Direction.FromDegrees(azimuth, 0).At(gain * gain))
                .Aggregate((sum, part) => sum + part))
            .DegreesTo(Direction.FromDegrees(source.First, 0)));
        static double Energy(double[] gains) => TensorPrimitives.SumOfSquares<double>(gains);
        static double SpreadDb(double[][] feeds) => 10 * Math.Log10(feeds.Max(Energy) / feeds.Min(Energy));
        double likeness = own.Zip(iem).Min(pair => TensorPrimitives.CosineSimilarity<double>(pair.First, pair.Second));
        log.WriteLine($"Correlation {likeness:0.000}; ours {Error(own):0.0}° and {SpreadDb(own):0.0} dB, "
            + $"IEM's {Error(iem):0.0}° and {SpreadDb(iem):0.0} dB.");
        Assert.InRange(likeness, 0.98, 1);
        Assert.InRange(Error(own), 0, Error(iem) + 1);
        Assert.Equal(SpreadDb(iem), SpreadDb(own), 0.75);
    }

    /// <summary>
    /// JUCE's XML state: the loudspeakers, and an imaginary one at each pole. The decoder is designed as the state is
    /// loaded, so its order has to be in there too.
    /// </summary>
    private static byte[] StateFor(int[] azimuths, int order)
    {
        static XElement Loudspeaker(int channel, int azimuth, int elevation) => new(
            "Element",
            new XAttribute("Azimuth", azimuth),
            new XAttribute("Elevation", elevation),
            new XAttribute("Radius", 1),
            new XAttribute("Channel", channel),
            new XAttribute("Imaginary", elevation == 0 ? 0 : 1),
            new XAttribute("Gain", 1));

        var design = new XElement("PARAM", new XAttribute("id", "decoderOrder"), new XAttribute("value", order - 1));
        var state = new XElement("AllRADecoder", design, new XElement(
            "Loudspeakers",
            azimuths.Select((azimuth, index) => Loudspeaker(index + 1, azimuth, 0)),
            Loudspeaker(azimuths.Length + 1, 0, 90),
            Loudspeaker(azimuths.Length + 2, 0, -90)));
        byte[] xml = Encoding.UTF8.GetBytes($"{state}\0");
        return StateEnvelope.Pack("VST2"u8, [.. "VC2!"u8, .. BitConverter.GetBytes(xml.Length - 1), .. xml], []);
    }
}
