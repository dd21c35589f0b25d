using System.Reflection;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Export;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;
using static RealtimeEncoder.Tests.Live.TestSession;

namespace RealtimeEncoder.Tests.Live;

/// <summary>Each stage between the device and the disk is broken in turn, in the middle of a take.</summary>
public sealed class StageFailureTests : IDisposable
{
    private const BindingFlags Fields = BindingFlags.Instance | BindingFlags.NonPublic | BindingFlags.Public;

    private readonly TestSession _session = new(auxiliary: new() { Tracks = [new(6, "Boom")], LtcInput = 7 });
    private readonly List<Action> _repairs = [];

    public void Dispose()
    {
        Repair();
        _session.Dispose();
    }

    /// <param name="flag">What the lists of takes then say, if the take itself is the worse for it.</param>
    [Theory]
    [InlineData("LivePipeline.<Inputs>", EngineStage.InputWatch, "")]
    [InlineData("EncodingPath._conditioner", EngineStage.Encoder, "No Ambisonics")]
    [InlineData("PluginInsert._dry", EngineStage.Encoder, "No Ambisonics")]
    [InlineData("MonitorPath._renderer", EngineStage.Headphones, "")]
    [InlineData("LivePipeline._outputFader", EngineStage.Outputs, "")]
    [InlineData("MeterReader._map", EngineStage.Meters, "")]
    [InlineData("StreamWatch._capsules", EngineStage.Status, "")]
    [InlineData("TimecodeReader._decoder", EngineStage.Timecode, "")]
    [InlineData("BinauralRenderer._filters", EngineStage.BinauralRendering, "The binaural rendering failed")]
    [InlineData("TakeInspection._rig", EngineStage.Inspection, "The inputs were not checked")]
    public async Task TheMicrophonesAndExtraTracksAreRecordedWhole(string part, EngineStage stage, string flag)
    {
        using IDisposable meters = _session.Live.Meters.Subscribe(_ => { });
        _session.Live.Start(record: true);
        AudioBuffer fed = Signals.Noise(7, Rate);
        _session.Device.Feed(fed.Copy(.., ..(Rate / 2)));

        Remove(part);
        _session.Device.Feed(fed.Copy(.., (Rate / 2)..));
        _session.Await<StageFailed>(failed => failed.Stage == stage);
        Repair();
        TakeResult take = await _session.StopTakeAsync();

        Assert.Equal((TakeEnd.Stopped, null), (take.EndReason, take.Failure));
        Assert.Equal(fed.Copy(..5, ..).All, AudioFiles.Read(take.Files.Mics).All);
        Assert.Equal(fed[5], AudioFiles.Read(take.Files.Extra).All);
        Assert.Equal(Rate, AudioFiles.Read(take.Files.Ambix).Length);
        IReadOnlyList<string> flags = TakeSummary.Read(take.Files).Flags();
        Assert.Equal(flag == "" ? [] : [flag], flags.Except(["No timecode"]).Select(each => each.Split(" for ")[0]));
        Assert.Equal(stage != EngineStage.Encoder, take.IsWhole);
        Assert.DoesNotContain(take.Incidents.Select(TakeInfo.LabelOf), label => label.Contains("Object reference"));
    }

    [Fact]
    public async Task AFailedEncoderLeavesAMicrophoneOnTheHeadphonesAndIsBuiltAnewAfterTheTake()
    {
        _session.Live.Start(record: true);
        ManualDevice first = _session.Device;
        _session.Live.Plugins.Bus.Fail(new InvalidOperationException("broken"));

        AudioBuffer outputs = first.Feed(Signals.Noise(7, Rate / 2));

        Assert.Equal(-1, outputs[0].IndexOfAnyExcept(0));
        Assert.InRange(Signals.LevelDb(outputs[10]), -35, 0);
        _session.AwaitNotice("The encoder failed (broken)");
        Assert.Same(first, _session.Device);

        TakeFiles files = (await _session.StopTakeAsync()).Files;

        Eventually.True(() => _session.Device != first && _session.Device.IsStarted);
        Assert.InRange(Signals.LevelDb(_session.Device.Feed(Signals.Noise(7, Rate / 2))[0]), -35, 0);
        Eventually.True(() => !_session.Troubles.Contains(NoticeCause.StageFailure));
        Assert.Equal(0.5, _session.Await<TakeLacksAmbisonics>().Seconds);
        ExportResult delivered = AmbisonicExport.Run(
            files.Stem, _session.Folder["out.wav"], new(), null, TestContext.Current.CancellationToken);
        Assert.Contains(delivered.Warnings, warning => warning.Contains("silent for 0.5 s, first at 0.0 s"));
    }

    /// <summary>The filters are designed on the inference thread, where an exception would end the process.</summary>
    [Fact]
    public async Task AFailedFilterDesignLeavesTheTakeToTheLinearEncoder()
    {
        _session.Live.Start();
        _session.Change(settings => settings with { Encoder = settings.Encoder with { Kind = EncoderKind.Neural } });
        Remove("FilterPath._designer");
        _session.Live.StartTake();

        AudioBuffer fed = _session.Feed(1);
        _session.Await<NetworkFailed>();
        TakeResult take = await _session.StopTakeAsync();

        Assert.Equal(fed.Copy(..5, ..).All, AudioFiles.Read(take.Files.Mics).All);
        Assert.InRange(Signals.LevelDb(AudioFiles.Read(take.Files.Ambix)[0][^2000..]), -35, 0);
        Assert.Contains("Linear for", string.Join("; ", TakeSummary.Read(take.Files).Flags()));
    }

    /// <summary>Lets the session dispose its parts. A stage that has failed is not run again for that.</summary>
    private void Repair() => _repairs.ForEach(repair => repair());

    /// <summary>Sets a field, given as Type.field, to null throughout the session, so that its owner throws.</summary>
    private void Remove(string name)
    {
        HashSet<object> seen = new(ReferenceEqualityComparer.Instance) { _session.Live };
        Queue<object> waiting = new(seen);
        while (waiting.TryDequeue(out object owner))
        {
            foreach (FieldInfo field in owner.GetType().GetFields(Fields).Where(each => !each.FieldType.IsValueType))
            {
                object part = field.GetValue(owner);
                if ($"{owner.GetType().Name}.{field.Name}".StartsWith(name, StringComparison.Ordinal))
                {
                    field.SetValue(owner, null);
                    _repairs.Add(() => field.SetValue(owner, part));
                }
                else if (part?.GetType().FullName.StartsWith("RealtimeEncoder.", StringComparison.Ordinal) == true
                    && seen.Add(part))
                {
                    waiting.Enqueue(part);
                }
            }
        }

        Assert.NotEmpty(_repairs);
    }
}
