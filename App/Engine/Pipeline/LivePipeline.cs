using System.Diagnostics;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Threading;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>
/// The audio callback: one block goes from the device through the <see cref="EncodingPath"/> to the outputs, the
/// headphones and the <see cref="StreamHistory"/>, from where the disk thread takes it. The microphones are stored
/// first, and every later stage has a <see cref="Fuse"/>, so they are recorded whatever else fails.
/// </summary>
internal sealed class LivePipeline
{
    private const double FadeSeconds = 0.01;

    /// <summary>How long the last frames are awaited when no device sets the pace any more.</summary>
    private static readonly TimeSpan FlushTimeout = TimeSpan.FromSeconds(2);

    private readonly EncodingPath _path;
    private readonly HeadphoneMonitor _monitor;
    private readonly StreamHistory _history;
    private readonly CapsuleLog _capsules;
    private readonly CallbackGate _gate = new();
    private readonly LoadMeter _load;
    private readonly AudioBuffer _microphones;
    private readonly AudioBuffer _auxiliary;
    private readonly AudioBuffer _field;
    private readonly AudioBuffer _heard;
    private readonly AudioBuffer _ears;
    private readonly Fader _outputFader;

    /// <summary>Keeps the headphones equally loud with either encoder.</summary>
    private readonly Fader _matchFader;

    private readonly Fuse _watching = new(EngineStage.InputWatch), _encoding = new(EngineStage.Encoder);
    private readonly Fuse _monitoring = new(EngineStage.Headphones), _sending = new(EngineStage.Outputs);

    // Made once, since the audio thread must not allocate them.
    private readonly Action<int> _watch, _encode;
    private readonly Action<DeviceBlock> _feedHeadphones, _send;

    private volatile Playback? _playback;
    private volatile float _outputGain;
    private volatile bool _isShut;
    private long _position;

    /// <param name="inputs">The device's input of each microphone, from 1. Null counts them in order.</param>
    public LivePipeline(
        EncodingPath path, HeadphoneMonitor monitor, StreamHistory history, int blockFrames, float outputGain = 1,
        IReadOnlyList<int>? inputs = null)
    {
        _capsules = new CapsuleLog(path.Capsules, history.Journal, inputs);
        (_path, _monitor, _history, _outputGain) = (path, monitor, history, outputGain);
        (_watch, _encode, _feedHeadphones, _send) = (Watch, Encode, FeedHeadphones, Send);
        _load = new LoadMeter(history.SampleRate);
        _microphones = new AudioBuffer(history.Microphones.Channels, blockFrames);
        _auxiliary = new AudioBuffer(history.Auxiliary.Channels, blockFrames);
        _field = new AudioBuffer(history.Heard.Channels, blockFrames);
        _heard = new AudioBuffer(history.Heard.Channels, blockFrames);
        _ears = new AudioBuffer(2, blockFrames);
        _outputFader = new Fader((int)(FadeSeconds * history.SampleRate), outputGain);
        _matchFader = new Fader((int)(FadeSeconds * history.SampleRate), 1);
        Inputs = new ClipCounter(history.Microphones.Channels);
        ExtraTracks = new ClipCounter(monitor.ExtraTracks.Channels);
    }

    public ClipCounter Inputs { get; }

    public ClipCounter ExtraTracks { get; }

    /// <summary>Input from this position on counts as silence. To be set before the first block, if at all.</summary>
    public long InputEnd { get; set; } = long.MaxValue;

    /// <summary>Samples that the device has delivered.</summary>
    public long Position => Volatile.Read(ref _position);

    /// <summary>Whether the input has ended, and the last of it has come out.</summary>
    public bool IsFinished => Position - _path.LatencySamples >= InputEnd;

    /// <summary>Whether <see cref="Finish"/> has shut the device out.</summary>
    public bool IsShut => _isShut;

    public long Xruns { get; private set; }

    public IEnumerable<Fuse> Fuses => [_watching, _encoding, _monitoring, _sending];

    /// <summary>The Ambisonics is then silent, and the headphones play the first microphone.</summary>
    public bool HasEncoderFailed => _encoding.Failure is not null;

    public float Load => _load.Load;

    /// <summary>Any thread. Of the AmbiX outputs alone.</summary>
    public float OutputGain
    {
        get => _outputGain;
        set => _outputGain = value;
    }

    /// <summary>Any thread. While there is one, the headphones play it instead of the microphones.</summary>
    public Playback? Playback
    {
        get => _playback;
        set => _playback = value;
    }

    /// <summary>Audio thread.</summary>
    public void Process(in DeviceBlock block)
    {
        if (!_gate.TryEnter())
        {
            return;
        }

        try
        {
            using var flushed = Denormals.Flush();
            long start = Stopwatch.GetTimestamp();
            Receive(block);
            EncodeOrSilence(block.Frames);
            _monitoring.Try(_feedHeadphones, block);
            _sending.Try(_send, block);
            Volatile.Write(ref _position, _position + block.Frames);
            _load.Add(start, block.Frames);
        }
        finally
        {
            _gate.Leave();
        }
    }

    /// <summary>
    /// Control thread. Shuts the device out, and pushes what is still in the encoder into the history with silence,
    /// just as the end of a file does. So a take loses nothing even if its device has gone.
    /// </summary>
    public void Finish()
    {
        if (_isShut)
        {
            return;
        }

        _gate.Close();
        _isShut = true;
        _path.Encoder.Timeout = FlushTimeout;
        while (_history.Field.End < _history.Microphones.End)
        {
            _encoding.Try(static path => path.AwaitPlugins(), _path);
            _microphones.Clear();
            EncodeOrSilence(_microphones.Length);
            Volatile.Write(ref _position, _position + _microphones.Length);
        }
    }

    private void Receive(in DeviceBlock block)
    {
        if (block.InputEnded)
        {
            InputEnd = Math.Min(InputEnd, _position);
        }

        if (block.Xruns > 0)
        {
            Xruns += block.Xruns;
            _history.Journal.Post(IncidentKind.Xrun, _position);
        }

        int frames = (int)Math.Clamp(InputEnd - _position, 0, block.Frames);
        _microphones.Clear();
        _auxiliary.Clear();
        for (int input = 0; input < block.InputChannels; input++)
        {
            int beyondRig = input - _microphones.Channels;
            block.Input(input)[..frames].CopyTo(beyondRig < 0 ? _microphones[input] : _auxiliary[beyondRig]);
        }

        if (frames > 0)
        {
            _history.Auxiliary.Write(_position, _auxiliary, frames);
            _history.Microphones.Write(_position, _microphones, frames);
            _watching.Try(_watch, frames);
        }
    }

    private void Watch(int frames)
    {
        Inputs.Process(_microphones, frames);
        ExtraTracks.Process(_auxiliary, frames);
    }

    private void EncodeOrSilence(int frames)
    {
        if (!_encoding.Try(_encode, frames))
        {
            // A take follows the field, so that has to go on. What was still inside the encoder is lost too.
            long lostFrom = _history.Field.End;
            _field.Clear();
            _history.Field.Write(_position, _field, frames);
            _history.Journal.Post(IncidentKind.EncoderFailed, lostFrom, _history.Field.End - lostFrom);
        }
    }

    private void Encode(int frames)
    {
        _path.Process(_microphones, _field, frames);
        _path.Keep(_field, frames, _history.Field);
        _capsules.Follow();
    }

    private void FeedHeadphones(DeviceBlock block)
    {
        Playback? playback = _playback;
        _field.All.CopyTo(_heard.All);
        _matchFader.Process(_path.Encoder.MatchGain, _heard, block.Frames);
        AudioBuffer direct = _path.Encoder.DirectOutput ?? _heard;
        if (HasEncoderFailed)
        {
            SampleGuard.Clean(_microphones.All);
            _microphones[0].CopyTo(_heard[0]);
            direct = _heard;
        }

        playback?.MixInto(_heard, block.Frames);
        _auxiliary.All[.._monitor.ExtraTracks.All.Length].CopyTo(_monitor.ExtraTracks.All);
        SampleGuard.Clean(_monitor.ExtraTracks.All);
        _monitor.Process(_microphones, _heard, direct, _ears, block.Frames);
        _ears[0][..block.Frames].CopyTo(block.PhonesLeft);
        _ears[1][..block.Frames].CopyTo(block.PhonesRight);
        _history.Heard.Write(_position, playback is null ? _field : _heard, block.Frames);
        _history.Phones.Write(_position, _ears, block.Frames);
    }

    /// <summary>Last, because it changes the field.</summary>
    private void Send(DeviceBlock block)
    {
        _outputFader.Process(_outputGain, _field, block.Frames);
        for (int acn = 0; acn < block.AmbisonicChannels; acn++)
        {
            _field[acn][..block.Frames].CopyTo(block.Output(acn));
        }
    }
}
