using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Plugins;
using RealtimeEncoder.Plugins.Transport;

namespace RealtimeEncoder.Tests.Plugins;

/// <summary>The audio thread's end, against a host that the test plays block by block. It halves the signal.</summary>
public sealed class InsertTests : IDisposable
{
    private const int Block = 100;

    private static readonly RackOptions Options = new(8000, Block, AmbisonicOrder.Second);

    private readonly PluginInsert _insert = new(Options);
    private readonly SharedAudio _shared;
    private readonly List<float> _outputs = [];
    private readonly List<float> _take = [];
    private int _missedByTake;

    public InsertTests()
    {
        Needs.That(SharedAudio.IsSupported, "Plug-ins need Linux or Windows.");
        _shared = new SharedAudio(Options);
        _shared.Header.WetStart = long.MinValue;
        _insert.Connect(_shared);
        _insert.Expect(Block, isHosted: true);
    }

    public void Dispose() => _shared?.Dispose();

    [Fact]
    public void HostThatIsBrieflyLateIsHeardOnTheOutputsButLeavesNoMarkOnTheTake()
    {
        Play(10, isHostAwake: true);
        Play(15, isHostAwake: false);
        Play(40, isHostAwake: true);

        Assert.Equal(15 * Block, _insert.MissedFrames);
        Assert.Equal(Ramp(2000), _outputs[2000 + Block]);
        Assert.Equal(0, _missedByTake);
        Assert.Equal(Enumerable.Range(0, 4000).Select(frame => Ramp(frame) / 2), _take.Take(4000));
    }

    [Fact]
    public void HostThatNeverReturnsLeavesTheDrySoundInItsPlace()
    {
        Play(10, isHostAwake: true);
        Play(50, isHostAwake: false);

        Assert.Equal(60 - 10 - 21, _missedByTake);
        Assert.Equal(Ramp(999) / 2, _take[999]);
        Assert.Equal(_take[999], _take[1000], 1e-6);
        Assert.Equal(Enumerable.Range(1100, 2000).Select(frame => Ramp(frame)), _take.Skip(1100).Take(2000));
    }

    [Fact]
    public void MemoryThatAPluginHasScribbledOnNeverReachesTheOutputs()
    {
        Play(3, isHostAwake: true);
        var rubbish = new AudioBuffer(WetChannels.Count, Block);
        rubbish.All.Fill(float.NaN);
        _shared.Wet.Write(2 * Block, rubbish, 0, Block);
        _shared.Dry.Write(2 * Block, rubbish, 0, Block);
        Play(1, isHostAwake: false);
        _shared.Header.WetEnd = long.MaxValue;
        Play(3, isHostAwake: false);

        Assert.All(_outputs, sample => Assert.InRange(sample, 0, 1));
        Assert.Equal(Ramp(599), _outputs[^1]);
    }

    private static float Ramp(long frame) => frame / 8192f;

    private void Play(int blocks, bool isHostAwake)
    {
        var field = new AudioBuffer(9, Block);
        var signal = new AudioBuffer(WetChannels.Count, Block);
        for (int count = 0; count < blocks; count++)
        {
            for (int frame = 0; frame < Block; frame++)
            {
                field[8][frame] = Ramp(_insert.Position + frame);
            }

            _insert.Process(field, Block);
            _outputs.AddRange(field[8]);
            TakeBlock taken = _insert.ReadForTake(Block);
            _take.AddRange(_insert.Position > taken.LatencySamples ? taken.Field[8] : []);
            _missedByTake += taken.IsMissed ? 1 : 0;
            for (; isHostAwake && _shared.Header.WetEnd < _shared.Header.DryEnd; _shared.Header.WetEnd += Block)
            {
                _shared.Dry.Read(_shared.Header.WetEnd, signal, Block);
                TensorPrimitives.Multiply(signal.All, 0.5f, signal.All);
                _shared.Wet.Write(_shared.Header.WetEnd, signal, 0, Block);
            }
        }
    }
}
