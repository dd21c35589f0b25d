using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests.Simulation;

public class SceneTests
{
    private const int Rate = 16000;

    [Fact]
    public void RoomDecaysAtAboutItsReverberationTime()
    {
        float[] click = new float[Rate / 2];
        click[0] = 1;
        var room = new Shoebox(new(6, 5, 4.5), 0.5) { Irregularity = 1 };
        Span<float> tail = new Scene(room, new(2, 2, 1.5), [new(click, new(4.5, 3, 2))])
            .Record(SampleRigs.Ring, Rate).Ambisonics[3];
        double dropIn200Ms = Signals.LevelDb(tail[800..1600]) - Signals.LevelDb(tail[4000..4800]);
        Assert.InRange(60 * 0.2 / dropIn200Ms, 0.4, 0.7);
    }

    [Fact]
    public void CentreMicrophoneHearsW()
    {
        SceneRecording scene = new Scene(new(new(5, 4, 3), 0.2), new(1, 2, 1), [new(Noise(0.3), new(4, 1, 2))])
            .Record(SampleRigs.Tetrahedron, Rate);
        Assert.InRange(Signals.LargestDifference(scene.Microphones[4], scene.Ambisonics[0]), 0, 1e-5);
    }

    [Fact]
    public void MovingSourceIsHeardAlongItsPath()
    {
        var source = new SoundSource(Noise(1), default, seconds => Direction.FromDegrees(90 * seconds, 10).At(2));
        SceneRecording scene = new Scene(Shoebox.Anechoic, default, [source]).Record(SampleRigs.Sphere, Rate);
        Direction heard = ArrivalDirection.Of(scene.Ambisonics.Copy(.., 11500..12500), Rate);
        Assert.InRange(heard.DegreesTo(Direction.FromDegrees(67.5, 10)), 0, 2);
    }

    [Fact]
    public void TurningTheSceneMovesTheSourceAndNotTheRig()
    {
        var scene = new Scene(Shoebox.Anechoic, default, [new(Noise(0.2), new(2, 0, 0))])
        {
            Turn = Rotation.FromYawPitchRoll(90, 0, 0),
        };
        Assert.Equal(90, ArrivalDirection.Of(scene.Record(SampleRigs.Ring, Rate).Ambisonics, Rate).AzimuthDegrees, 0.1);
    }

    private static float[] Noise(double seconds) => Signals.Noise(1, (int)(seconds * Rate))[0].ToArray();
}
