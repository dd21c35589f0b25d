using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests.Rigs;

public class RigTests
{
    [Theory]
    [InlineData(Boundary.Open, 0.0405, "Microphones 1 and 3 are less than 1 mm apart")]
    [InlineData(Boundary.Open, 4.0, "Microphone 3 is 4 m out")]
    [InlineData(Boundary.Open, double.NaN, "Microphone 3 has no finite position")]
    [InlineData(Boundary.Rigid, -0.06, "Microphone 3 is 6 cm from the centre, off the rigid sphere")]
    public void ImpossibleRigIsRefusedByMicrophone(Boundary boundary, double x, string cause)
    {
        Position[] places = [new(0.04, 0, 0), new(0, 0.04, 0), new(x, 0, 0)];
        Assert.StartsWith(cause, Assert.Throws<InvalidInputException>(() => new Rig("Bad", boundary, places)).Message);
    }

    [Fact]
    public void ResponsesAtTooHighARateAreNotAskedForAtAHigherOne()
    {
        Position[] sources = [.. SphereGrid.Fibonacci(8).Select(direction => direction.At(1))];
        float[][][] pulses = [.. sources.Select(_ => new float[][] { [1], [1] })];
        Assert.EndsWith(
            "measure at 16000 to 384000 Hz.",
            Assert.Throws<InvalidInputException>(() => new MeasuredResponses(sources, pulses, 768_000, 0)).Message);
    }
}
