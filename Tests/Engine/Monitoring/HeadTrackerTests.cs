using System.Net;
using System.Net.Sockets;
using System.Text;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Monitoring.Tracking;

namespace RealtimeEncoder.Tests.Monitoring;

public sealed class HeadTrackerTests
{
    private static readonly TrackerSettings AnyPort = new(TrackerProtocol.Osc) { Port = 0 };

    private readonly List<string> _reports = [];
    private readonly OscReader _osc;

    public HeadTrackerTests() => _osc = new OscReader(_reports.Add);

    [Theory]
    [InlineData("/ypr", new[] { 30f, 20, 10 }, 30, -20, 10)]
    [InlineData("/SceneRotator/ypr", new[] { 30f, 0, 0 }, -30, 0, 0)]
    [InlineData("/SceneRotator/ypr", new[] { 0f, 20, 0 }, 0, 20, 0)]
    [InlineData("/SceneRotator/ypr", new[] { 0f, 0, 10 }, 0, 0, -10)]
    [InlineData("/SceneRotator/quaternions", new[] { 0.7071f, 0, 0, 0.7071f }, -90, 0, 0)]
    [InlineData("/quaternion", new[] { 0.7071f, 0, 0, 0.7071f }, 90, 0, 0)]
    [InlineData("/yaw", new[] { 90f }, 90, 0, 0)]
    [InlineData("/SceneRotator/yaw", new[] { 90f }, -90, 0, 0)]
    public void SpartaTurnsTheHeadAndIemTheScene(string address, float[] values, double yaw, double pitch, double roll)
    {
        byte[] message = Osc(address, values);
        Assert.True(Near(new(yaw, pitch, roll), _osc.Read(message).Value));
        Assert.True(Near(new(yaw, pitch, roll), _osc.Read(Bundle(Osc("/other", 1), message)).Value));
        Assert.Equal(0, Allocations.Of(() => _osc.Read(message)));
    }

    [Fact]
    public void AnglesThatComeOneByOneAddUpToAPose()
    {
        _osc.Read(Osc("/yaw", 30));
        _osc.Read(Osc("/pitch", 20));
        Assert.True(Near(new(30, -20, 10), _osc.Read(Osc("/roll", 10))!.Value));
    }

    [Fact]
    public void UnknownAddressIsReportedOnce()
    {
        byte[] message = Osc("/head/angles", 1, 2, 3);

        Assert.Null(_osc.Read(message));
        Assert.Equal(0, Allocations.Of(() => _osc.Read(message)));
        Assert.Contains("\"/head/angles\"", Assert.Single(_reports));
    }

    [Fact]
    public void TrackingIsOffByDefaultAndListensOnLoopback()
    {
        Assert.Null(new MonitorSettings().Tracker);
        using var tracker = new HeadTracker(AnyPort);
        Assert.Equal(IPAddress.Loopback, tracker.EndPoint.Address);
        Assert.False(tracker.IsReceiving);
    }

    [Fact]
    public void OpentrackTurnsTheHeadAndAxesCanBeFlipped()
    {
        using var tracker = new HeadTracker(AnyPort with { Protocol = TrackerProtocol.Opentrack, FlipPitch = true });
        Send(tracker, [.. new double[] { 1, 2, 3, 40, 15, 5 }.SelectMany(BitConverter.GetBytes)]);
        AwaitPose(tracker, new(-40, -15, 5));
    }

    [Fact]
    public void RecentringMakesThePresentPoseTheFront()
    {
        using var tracker = new HeadTracker(AnyPort);
        Send(tracker, Osc("/ypr", 170, 0, 0));
        AwaitPose(tracker, new(170, 0, 0));
        tracker.Recentre();
        AwaitPose(tracker, default);
        Send(tracker, Osc("/ypr", -160, 0, 0));
        AwaitPose(tracker, new(30, 0, 0));
    }

    [Fact]
    public void MalformedPacketsAreIgnoredAndTheNextGoodOneIsHeard()
    {
        using var tracker = new HeadTracker(AnyPort);
        byte[][] malformed =
        [
            [], new byte[3000], Osc("/ypr", 1, 2), Osc("/ypr", float.NaN, 0, 0), Osc("/ypr", 1, 2, 3)[..^1],
            Osc("/SceneRotator/quaternions", 0, 0, 0, 0), Bundle(Osc("/ypr", 1, 2, 3))[..^4],
        ];
        foreach (byte[] packet in malformed)
        {
            Assert.Null(_osc.Read(packet));
            Assert.Null(OpentrackPacket.Read(packet));
            Send(tracker, packet);
        }

        Send(tracker, Osc("/ypr", 45, 0, 0));
        AwaitPose(tracker, new(45, 0, 0));
    }

    [Fact]
    public void MutatedPacketsGiveAFinitePoseOrNone()
    {
        var random = new Random(3);
        byte[] whole = Bundle(Osc("/SceneRotator/quaternions", 1, 0, 0, 0), Bundle(Osc("/ypr", 1, 2, 3)));
        int poses = 0;
        for (int trial = 0; trial < 20_000; trial++)
        {
            byte[] packet = trial % 2 == 0 ? [.. whole] : whole[..random.Next(1, whole.Length)];
            for (int change = 0; change < 3; change++)
            {
                packet[random.Next(packet.Length)] = (byte)random.Next(256);
            }

            if ((_osc.Read(packet) ?? OpentrackPacket.Read(packet)) is { } pose)
            {
                Assert.Equal(1, pose.ToQuaternion().Length(), 1e-4);
                poses++;
            }
        }

        Assert.InRange(poses, 1000, 19_000);
    }

    [Fact]
    public void PortInUseIsReportedAndTheOldTrackerGoesOn()
    {
        using HeadTracker first = new(AnyPort), second = new(AnyPort);
        var failure = Assert.Throws<InvalidInputException>(
            () => HeadTracker.Change(second, AnyPort with { Port = first.EndPoint.Port }));
        Assert.Contains($"port {first.EndPoint.Port}", failure.Message);
        Send(second, Osc("/ypr", 45, 0, 0));
        AwaitPose(second, new(45, 0, 0));
    }

    private static byte[] Osc(string address, params float[] values) =>
    [
        .. Padded(address), .. Padded("," + new string('f', values.Length)),
        .. values.SelectMany(value => BigEndian(BitConverter.SingleToInt32Bits(value))),
    ];

    private static byte[] Bundle(params byte[][] elements) =>
        [.. Padded("#bundle"), .. new byte[8], .. elements.SelectMany(part => BigEndian(part.Length).Concat(part))];

    private static byte[] BigEndian(int value) => BitConverter.GetBytes(IPAddress.HostToNetworkOrder(value));

    private static byte[] Padded(string text) => [.. Encoding.ASCII.GetBytes(text), .. new byte[4 - (text.Length % 4)]];

    private static void Send(HeadTracker tracker, byte[] packet)
    {
        using var client = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        client.Send(packet, tracker.EndPoint);
    }

    private static bool Near(HeadPose a, HeadPose b) => Math.Abs(a.YawDegrees - b.YawDegrees)
        + Math.Abs(a.PitchDegrees - b.PitchDegrees) + Math.Abs(a.RollDegrees - b.RollDegrees) < 0.05;

    private static void AwaitPose(HeadTracker tracker, HeadPose expected) => Assert.True(
        SpinWait.SpinUntil(() => Near(expected, HeadPose.FromQuaternion(tracker.Head)), TimeSpan.FromSeconds(30)),
        $"The head stayed at {HeadPose.FromQuaternion(tracker.Head)}.");
}
