using System.Globalization;
using System.Xml.Linq;
using RealtimeEncoder.Formats.Charts;

namespace RealtimeEncoder.Tests.Charts;

public class LineChartTests
{
    [Theory]
    [InlineData(new[] { -3.2, 11, double.NaN }, new[] { -5.0, 0, 5, 10, 15 })]
    [InlineData(new[] { 0.0, 100 }, new[] { 0.0, 20, 40, 60, 80, 100 })]
    public void FittedAxisEndsOnRoundNumbers(double[] values, double[] ticks) =>
        Assert.Equal(ticks, ChartAxis.Fit("dB", values).Ticks);

    [Theory]
    [InlineData]
    [InlineData(7.0, 7.0)]
    public void AxisWithoutASpreadStillHasALength(params double[] values) =>
        Assert.Equal(1, ChartAxis.Fit("dB", values) is var axis ? axis.Max - axis.Min : 0, 1e-9);

    [Fact]
    public void OctavesAreEvenlySpacedAndBrokenPointsAreLeftOut()
    {
        var series = new ChartSeries("A", [0, 100, 150, 200, 400], [1, 1, double.NaN, 2, 3]);
        XElement svg =
            new LineChart("T", ChartAxis.Frequency(50, 8000), new("dB", 0, 4), [series]).Draw(0, 0, 720, 400);

        double[] xy = [.. svg.Descendants().First(e => (string)e.Attribute("stroke") == Svg.Colour(0))
            .Attribute("points").Value.Split(' ', ',').Select(n => double.Parse(n, CultureInfo.InvariantCulture))];
        Assert.Equal(6, xy.Length);
        Assert.Equal(xy[2] - xy[0], xy[4] - xy[2], 0.03);
        Assert.True(xy[5] < xy[3] && xy[3] < xy[1]);
    }
}
