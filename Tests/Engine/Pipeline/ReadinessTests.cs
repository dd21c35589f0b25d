using System.Reflection;
using System.Runtime;
using System.Runtime.Loader;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Tests.Live;
using static RealtimeEncoder.Tests.Signals;

namespace RealtimeEncoder.Tests.Pipeline;

public class ReadinessTests
{
    private const int Rate = 48000;

    [Fact]
    public void NetworkIsWarmBeforeTheFirstBlock()
    {
        var network = new FakeNetwork();
        using var pipeline = new TestPipeline(network);
        Assert.True(network.IsWarm);
    }

    [Fact]
    public void NetworkRunsAtRealTimePriorityWhereThatIsAllowed()
    {
        const int PolicyAfterName = 38, SchedFifo = 1;
        Needs.That(OperatingSystem.IsLinux(), "This test needs Linux.");
        using var chrt = new ChildProcess(Needs.Program("chrt", "util-linux"), ["--fifo", "3", "true"]);
        bool isAllowed = chrt.Finish().ExitCode == 0;
        string stat = null;
        using var pipeline = new TestPipeline(
            new FakeNetwork { Mischief = _ => stat = File.ReadAllText("/proc/thread-self/stat") });

        pipeline.Device.Feed(Noise(5, 2000));

        bool isRealTime = stat.Split(") ")[1].Split(' ')[PolicyAfterName] == $"{SchedFifo}";
        Assert.Equal((isAllowed, !isAllowed), (isRealTime, pipeline.Stream.Path.Encoder.Thread.LacksPriority));
    }

    [Theory]
    [InlineData(256)]
    [InlineData(2048)]
    public void CallbackNeverWaitsForTheCompiler(int period)
    {
        // Other tests have compiled everything, so this runs on copies of the assemblies.
        MethodInfo fresh = new FreshAssemblies().LoadFromAssemblyName(GetType().Assembly.GetName())
            .GetType(GetType().FullName)
            .GetMethod(nameof(EventsThatCompile), BindingFlags.NonPublic | BindingFlags.Static);

        Assert.Empty((List<string>)fresh.Invoke(null, [period]));
    }

    private static List<string> EventsThatCompile(int period)
    {
        AudioBuffer block = Noise(5, period), outputs = new(11, period);

        // The test's own device is not under test.
        new ManualDevice(TestPipeline.Settings, Rate, period).Feed(block, outputs);
        using var folder = new TempFolder();
        var network = new FakeNetwork();
        using var pipeline = new TestPipeline(network, Rate, period);
        ManualDevice device = pipeline.Device;
        List<string> compiling = [];
        void After(string what, Action happen)
        {
            happen();
            long before = JitInfo.GetCompiledMethodCount(currentThread: true);
            for (int fed = 0; fed < Rate / 4; fed += period)
            {
                device.Feed(block, outputs);
            }

            if (JitInfo.GetCompiledMethodCount(currentThread: true) - before is > 0 and var methods)
            {
                compiling.Add($"{what}: {methods} methods");
            }
        }

        void Change(string what, Func<SessionSettings, SessionSettings> change) =>
            After(what, () => pipeline.Change(change));

        After("start", () => { });
        After("xrun", device.Pump.CountXrun);
        After("clip", () => block = Noise(5, period, deviation: 5));
        After("NaN", () => block[0][0] = float.NaN);
        After("reversed capsule", () => block = Noise(1, period).Rewired(0, 0, 0, 0, 0).Through(
            [new(), new(), new(0, Inverted: true), new(6), new()]));
        for (int quarter = 0; quarter < 8; quarter++)
        {
            After("capsules' faults", () => { });
        }

        After("dead capsule", () => block[1].Clear());
        After("failing network", () => network.Mischief = frame => frame.All.Fill(float.NaN));
        After("mended network", () => network.Mischief = null);
        Change("trim", s => s with { Rig = s.Rig with { HighPassHz = 80, Inputs = [new(-3)] } });
        Change("mute", s => s with { OutputsMuted = true });
        Change("head", s => s with { Monitor = s.Monitor with { Head = new HeadPose(90, 0, 0) } });
        Change("encoder", s => s with { Encoder = s.Encoder with { Kind = EncoderKind.Gashp } });
        foreach (MonitorMode mode in Enum.GetValues<MonitorMode>())
        {
            Change($"{mode}", s => s with { Monitor = s.Monitor with { Mode = mode } });
        }

        string take = AudioFiles.Write(folder["ambix.wav"], Noise(9, Rate), Rate);
        After("playback", () => pipeline.Stream.Player.Play(new(take), fromSeconds: 0));
        Assert.False(device.Ended.IsCompleted);
        return compiling;
    }

    private sealed class FreshAssemblies : AssemblyLoadContext
    {
        protected override Assembly Load(AssemblyName name) =>
            Path.Combine(AppContext.BaseDirectory, name.Name + ".dll") is var path && File.Exists(path)
                ? LoadFromAssemblyPath(path)
                : null;
    }
}
