using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>
/// Judges a rig's raw inputs as the encoder does, after the trims and the high-pass filter: which capsules are dead,
/// and when wind blows. Positions count from the first sample that it is given. One thread at a time.
/// </summary>
internal sealed class CapsuleInspector
{
    private readonly StftLayout _layout;
    private readonly InputConditioner _conditioner;
    private readonly StftAnalyser _analyser;
    private readonly CapsuleWatch _watch;
    private readonly AudioBuffer _hop;
    private readonly SpectralFrame _frame;
    private readonly List<Incident> _ended = [];
    private long? _start;
    private long _position;

    public CapsuleInspector(RigDocument rig, int sampleRate)
    {
        int microphones = rig.Geometry.Microphones.Length;
        _layout = new StftLayout(sampleRate);
        _conditioner = new InputConditioner(rig.Inputs, rig.HighPassHz, sampleRate);
        _analyser = new StftAnalyser(_layout, microphones);
        _watch = new CapsuleWatch(rig.Rig, _layout);
        _hop = new AudioBuffer(microphones, _layout.HopSamples);
        _frame = new SpectralFrame(microphones, _layout.Bins);
    }

    /// <inheritdoc cref="InputInspector.Revision"/>
    public long Revision => (2 * _ended.Count) + (_start is null ? 0 : 1);

    /// <summary>All so far, including one that is still going on.</summary>
    public IEnumerable<Incident> Winds => _start is { } start ? [.. _ended, Between(start, _position)] : _ended;

    public bool IsDead(int microphone) => _watch.IsDead(microphone);

    public void Process(AudioBuffer inputs, int offset, int frames)
    {
        for (int done = 0, count; done < frames; done += count)
        {
            count = Math.Min(frames - done, _analyser.SamplesUntilFrame);
            for (int microphone = 0; microphone < _hop.Channels; microphone++)
            {
                inputs[microphone].Slice(offset + done, count).CopyTo(_hop[microphone]);
                SampleGuard.Clean(_hop[microphone][..count]);
            }

            _conditioner.Process(_hop, count);
            _position += _analyser.Write(_hop, 0, count);
            if (_analyser.FrameReady)
            {
                JudgeFrame();
            }
        }
    }

    /// <inheritdoc cref="InputInspector.Skip"/>
    public void Skip(long frames) => _position += frames;

    private static Incident Between(long start, long end) => new(IncidentKind.Wind, start, end - start);

    private void JudgeFrame()
    {
        _analyser.Read(_frame);
        _watch.Process(_frame);
        if (_watch.IsWindy)
        {
            _start ??= Ago(CapsuleWatch.WindOnsetSeconds);
        }
        else if (_start is { } start)
        {
            _ended.Add(Between(start, Ago(CapsuleWatch.WindReleaseSeconds)));
            _start = null;
        }
    }

    private long Ago(double seconds) => Math.Max(0, _position - (long)(seconds * _layout.SampleRate));
}
