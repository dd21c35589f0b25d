using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Inference;
using RealtimeEncoder.Inference.Streaming;
using static RealtimeEncoder.Tests.Signals;

namespace RealtimeEncoder.Tests.Pipeline;

/// <summary>
/// A low tone is the same at all microphones, so the linear encoder's W is that tone and the fake network's is half
/// of it. Whatever the network does, W must stay between the two, in phase and with no step.
/// </summary>
public sealed class FallbackTests : IDisposable
{
    private const int Rate = 16000;
    private const double ToneHz = 125;
    private const double Amplitude = 0.5;

    private readonly FakeNetwork _network = new(gain: 0.5f);
    private readonly TestPipeline _pipeline;
    private readonly List<float> _pressure = [];
    private readonly List<float> _leftEar = [];

    public FallbackTests() => _pipeline = new TestPipeline(_network, Rate);

    private LoadGovernor Governor => _pipeline.Stream.Path.Encoder.Governor;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public void AStallKeepsTheFiltersForHalfASecondAndThenFadesToLinearAndBack()
    {
        using var released = new ManualResetEventSlim();
        Assert.Equal(0.5, Play(0.5), 0.01);

        AwaitIdle();
        _network.Mischief = _ => released.Wait();
        _pipeline.IsPatient = false;
        Assert.Equal(0.5, Play(0.4), 0.01);
        Assert.Equal(0, _pipeline.Stream.Path.Encoder.FallbackFrames);
        Assert.Equal(1, Play(2.6), 0.02);

        released.Set();
        AwaitIdle();
        _pipeline.IsPatient = true;
        Assert.Equal(0.5, Play(0.5), 0.01);

        AssertSmoothAndInPhase();
        Incident fallback = Assert.Single(_pipeline.Stream.History.Journal.Between(0, long.MaxValue));
        Assert.Equal(IncidentKind.Fallback, fallback.Kind);
        Assert.Equal(1, (double)fallback.Frame / Rate, 0.05);
        Assert.Equal(2.5, (double)fallback.Frames / Rate, 0.15);
        Assert.Equal(LoadShedding.None, Governor.Shed);

        // The network is told of every frame that it missed, so its count of time stays right.
        AwaitIdle();
        Assert.InRange(_network.SkippedFrames * _pipeline.Layout.HopSeconds, 2.6, 3);
        Assert.Equal(_pressure.Count / _pipeline.Layout.HopSamples, _network.Frames);
    }

    [Theory]
    [InlineData("throws", "device removed")]
    [InlineData("NaN", "not numbers")]
    [InlineData("infinity", "not numbers")]
    public void FailingNetworkIsReplacedAndStartsAfresh(string fault, string reported)
    {
        Play(0.5);
        int resets = _network.Resets;
        _network.Mischief = frame => frame.Real(3)[7] = fault switch
        {
            "NaN" => float.NaN,
            "infinity" => float.NegativeInfinity,
            _ => throw new InvalidOperationException("device removed"),
        };
        Assert.Equal(1, Play(1), 0.02);

        _network.Mischief = null;
        Assert.Equal(0.5, Play(1), 0.01);
        AssertSmoothAndInPhase();
        Assert.Contains(reported, _pipeline.Stream.Path.Encoder.NetworkFailure);
        Assert.True(_network.Resets > resets);

        _pipeline.Stream.Path.Encoder.Reset();
        Assert.Null(_pipeline.Stream.Path.Encoder.NetworkFailure);
    }

    [Fact]
    public void LastingOverloadShedsLoadUntilThereIsRoomAndSaysSo()
    {
        using var turn = new SemaphoreSlim(0);
        List<Notice> notices = [];
        var watch = new StreamWatch(_pipeline.Stream, null, notices.Add);
        Play(0.25);
        Overload(turn, until: () => Governor.Shed == LoadShedding.Echoes);

        Assert.Equal(0.5, Play(0.1), 0.01);
        watch.Look();

        Assert.Equal((LoadShedding.Echoes, 0), (_network.Settings.Shed, _pipeline.Stream.Path.Encoder.FallbackFrames));
        Assert.Equal(1, watch.Read().Steps);
        Assert.Contains("the echo tracker", watch.Read().Shed);
        Assert.Contains(notices, notice => notice is LoadShed);
        Assert.False(watch.Read().IsFreeOf(NoticeCause.Overload));
        Assert.Contains(
            _pipeline.Stream.History.Journal.Between(0, long.MaxValue),
            incident => incident.Detail?.Contains("echo tracker") == true);

        Eventually.True(() => Play(5) > 0 && _network.Settings.Shed == LoadShedding.None);
        watch.Look();

        Assert.Contains(notices, notice => notice is LoadRestored);
        Assert.True(watch.Read().IsFreeOf(NoticeCause.Overload));
        AssertSmoothAndInPhase();
    }

    [Fact]
    public void ATakeOnTheLinearEncoderIsNotToldOfAnEarlierOverload()
    {
        LiveStream stream = _pipeline.Stream;
        Governor.Shed = LoadShedding.Echoes;
        stream.Change(stream.Settings with { Encoder = stream.Settings.Encoder with { Kind = EncoderKind.Linear } });

        new StreamWatch(stream, null, _ => { }).Look();

        Assert.Equal("encoder linear", Assert.Single(stream.History.Journal.Between(0, long.MaxValue)).Detail);
    }

    [Fact]
    public void NetworkThatIsTooSlowWithEverythingShedSaysSo()
    {
        using var turn = new SemaphoreSlim(0);
        List<Notice> notices = [];
        Play(0.25);
        Overload(turn, until: () => Governor.IsOverloaded);

        var watch = new StreamWatch(_pipeline.Stream, null, notices.Add);
        watch.Look();
        watch.Look();
        Assert.Single(notices, notice => notice is NetworkOverloaded);
        Assert.False(watch.Read().IsFreeOf(NoticeCause.Overload));

        Eventually.True(() => Play(1) > 0 && !Governor.IsOverloaded);
        AssertSmoothAndInPhase();
    }

    [Fact]
    public void SwitchingToLinearRestsTheNetworkAfterTenSeconds()
    {
        Play(0.25);
        _pipeline.Change(s => s with { Encoder = s.Encoder with { Kind = EncoderKind.Linear } });
        Play(10.5);
        AwaitIdle();
        int frames = _network.Frames;

        Assert.Equal(1, Play(1), 0.02);
        AwaitIdle();
        Assert.Equal((10.25, frames), (Math.Round(frames * _pipeline.Layout.HopSeconds * 4) / 4, _network.Frames));

        _pipeline.Change(s => s with { Encoder = s.Encoder with { Kind = EncoderKind.Neural } });
        Assert.Equal(0.5, Play(0.5), 0.01);
        AssertSmoothAndInPhase();
    }

    [Fact]
    public void SwitchingTheEncoderKeepsTheHeadphonesLevel()
    {
        Play(2);
        double neuralDb = LevelDb(_leftEar[^1024..].ToArray());

        _pipeline.Change(s => s with { Encoder = s.Encoder with { Kind = EncoderKind.Linear } });

        Assert.Equal(1, Play(0.5), 0.02);
        Assert.Equal(neuralDb, LevelDb(_leftEar[^1024..].ToArray()), 0.5);
        AssertSmoothAndInPhase();
        Assert.Equal(0, _pipeline.Stream.Path.Encoder.LateFrames);
    }

    [Fact]
    public void GainsAndMutesChangeWithoutAClick()
    {
        Play(0.502);
        _pipeline.Change(s => s with { OutputsMuted = true });
        Assert.Equal(0, Play(0.25));

        _pipeline.Change(s => s with { OutputsMuted = false, OutputGainDb = 6.02 });
        Assert.Equal(1, Play(0.25), 0.01);

        _pipeline.Change(s => s with { Rig = s.Rig with { Inputs = [new(), new(), new(), new(), new(-12.04)] } });
        Assert.Equal(0.25, Play(0.5), 0.01);
        AssertSmoothAndInPhase(leastGain: 0);
    }

    [Fact]
    public void DetailAndStepsChangeWithoutAClick()
    {
        _network.Mischief = frame =>
            TensorPrimitives.Multiply(frame.All, _network.Settings.Detail == 1 ? 2 : 1, frame.All);
        Assert.Equal(0.5, Play(0.502), 0.01);

        _pipeline.Change(s => s with { Encoder = s.Encoder with { Options = new() { Steps = 4, Detail = 1 } } });

        Assert.Equal(1, Play(0.25), 0.01);
        Assert.Equal(4, _network.Settings.Steps);
        AssertSmoothAndInPhase();
    }

    [Fact]
    public void StepsThatTheModelLacksAreRefusedAndChangeNothing()
    {
        var refusal = Assert.Throws<InvalidInputException>(
            () => _pipeline.Change(
                s => s with { Encoder = s.Encoder with { Options = new() { Steps = 3, Detail = 1 } } }));

        Assert.Contains("1, 2, 4", refusal.Message);
        Play(0.1);
        Assert.Equal(new(Steps: 2, Detail: 0.3), _network.Settings);
    }

    private static double Tone(int sample) => Amplitude * double.SinPi(2 * ToneHz * sample / Rate);

    private void AwaitIdle() => Eventually.True(() => _pipeline.Stream.Path.Encoder.Thread.IsIdle);

    /// <summary>Makes each turn of work take three hops, and afterwards lets the network catch up.</summary>
    private void Overload(SemaphoreSlim turn, Func<bool> until)
    {
        InferenceThread inference = _pipeline.Stream.Path.Encoder.Thread;
        int begun = 0;
        AwaitIdle();
        _network.Mischief = _ =>
        {
            Interlocked.Increment(ref begun);
            turn.Wait();
        };
        _pipeline.IsPatient = false;
        for (int finished = 0; !until();)
        {
            Assert.InRange(finished, 0, 1000);
            Play(_pipeline.Layout.HopSeconds);
            SpinWait.SpinUntil(() => Volatile.Read(ref begun) > finished || inference.IsIdle, TimeSpan.FromMinutes(1));
            if (Volatile.Read(ref begun) > finished)
            {
                Play(3 * _pipeline.Layout.HopSeconds);
                turn.Release();
                finished++;
            }
        }

        _network.Mischief = null;
        turn.Release(10);
        AwaitIdle();
        _pipeline.IsPatient = true;
    }

    /// <summary>Goes on with the tone, and returns the gain of W in its last period.</summary>
    private double Play(double seconds)
    {
        int start = _pressure.Count;
        AudioBuffer outputs =
            _pipeline.Device.Feed(TestPipeline.Everywhere((int)(seconds * Rate), n => Tone(start + n)));
        _pressure.AddRange(outputs[0]);
        _leftEar.AddRange(outputs[9]);
        return _pressure[^(int)(Rate / ToneHz)..].Max() / Amplitude;
    }

    private void AssertSmoothAndInPhase(double leastGain = 0.5)
    {
        // A click is a kink: the second difference of the pure tone is (2πf/rate)² of its amplitude.
        double toneCurvature = Amplitude * Math.Pow(Math.Tau * ToneHz / Rate, 2);
        int latency = _pipeline.Stream.Path.LatencySamples;
        for (int n = 2 * latency; n < _pressure.Count - 1; n++)
        {
            double tone = Tone(n - latency), middle = tone * (1 + leastGain) / 2;
            Assert.InRange(Math.Abs(_pressure[n] - middle), 0, Math.Abs(tone - middle) + 0.02);
            Assert.InRange(Math.Abs(_pressure[n + 1] - (2 * _pressure[n]) + _pressure[n - 1]), 0, 4 * toneCurvature);
        }
    }
}
