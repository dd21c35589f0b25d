using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>
/// Finds the very samples at which raw inputs clip, and where an extra track is dead: in a take on its way to the
/// disk, or in a file. A capsule's other faults come from the encoder, through the <see cref="CapsuleLog"/>. Positions
/// count from the first sample that it is given. Only an incident allocates. One thread at a time.
/// </summary>
internal sealed class InputInspector
{
    /// <summary>A working converter has noise, and never repeats one value for this long.</summary>
    private const double MinConstantSeconds = 2;

    /// <summary>Overloads that are closer than this are one incident.</summary>
    private const double ClipGapSeconds = 0.5;

    private readonly Channel[] _channels;
    private readonly List<Incident> _ended = [];
    private readonly int _sampleRate;
    private readonly bool _isRig;
    private long _position;

    private InputInspector(IEnumerable<(int Input, string Name)> inputs, int sampleRate, bool isRig, bool isLive)
    {
        _channels = [.. inputs.Select(input => new Channel(input.Input, input.Name, isLive))];
        (_sampleRate, _isRig) = (sampleRate, isRig);
    }

    /// <summary>Grows whenever an incident begins or ends.</summary>
    public long Revision { get; private set; }

    /// <param name="inputs">The input of each microphone, from 1. Null counts them in order.</param>
    /// <param name="isLive">
    /// Whether the samples come from a converter. A file may be louder than full scale without harm, so there only a
    /// flat top is a clip.
    /// </param>
    public static InputInspector OfRig(int microphones, IReadOnlyList<int>? inputs, int sampleRate, bool isLive) => new(
        TrackNames.InputsOf(microphones, inputs).Select((input, index) => (input, TrackNames.Microphone(index, input))),
        sampleRate,
        isRig: true,
        isLive);

    /// <summary>For inputs that have nothing to do with each other.</summary>
    public static InputInspector OfTracks(IEnumerable<ExtraTrack> tracks, int sampleRate, bool isLive) =>
        new(tracks.Select(track => (track.Input, track.ToString())), sampleRate, isRig: false, isLive);

    public void Process(AudioBuffer inputs, int frames)
    {
        for (int index = 0; index < _channels.Length && frames > 0; index++)
        {
            Channel channel = _channels[index];
            ReadOnlySpan<float> samples = inputs[index][..frames];
            if (channel.Clips.Process(samples) is ( > 0, int first, int last))
            {
                NoteClip(channel, _position + first);
                NoteClip(channel, _position + last);
            }

            FollowConstantRun(channel, samples);
        }

        _position += frames;
    }

    /// <summary>Passes over samples that were lost, which say nothing about the inputs.</summary>
    public void Skip(long frames)
    {
        foreach (Channel channel in _channels)
        {
            Keep(DeadRun(channel, _position));
            channel.ConstantFrom = _position + frames;
        }

        _position += frames;
    }

    /// <summary>All so far, including those that are still going on.</summary>
    /// <param name="isOver">Whether no more samples will come, so that a short recording can be judged whole.</param>
    public IReadOnlyList<Incident> Incidents(bool isOver = true) =>
    [
        .. _ended.Concat(_channels.SelectMany(channel => new[] { channel.Clip, DeadRun(channel, _position, isOver) })
            .OfType<Incident>()).OrderBy(incident => incident.Frame).ThenBy(incident => incident.Input),
    ];

    private void NoteClip(Channel channel, long position)
    {
        if (channel.Clip is { } clip && position - clip.Frame - clip.Frames < ClipGapSeconds * _sampleRate)
        {
            channel.Clip = clip with { Frames = position + 1 - clip.Frame };
            return;
        }

        Keep(channel.Clip);
        channel.Clip = new Incident(IncidentKind.Clip, position, 1, channel.Name, channel.Input);
        Revision++;
    }

    private void FollowConstantRun(Channel channel, ReadOnlySpan<float> samples)
    {
        int firstChange = samples.IndexOfAnyExcept(channel.Last);
        if (firstChange >= 0)
        {
            Keep(DeadRun(channel, _position + firstChange));
            channel.Last = samples[^1];
            channel.ConstantFrom = _position + samples.LastIndexOfAnyExcept(channel.Last) + 1;
        }

        long least = channel.ConstantFrom + (long)(MinConstantSeconds * _sampleRate);
        Revision += _position < least && least <= _position + samples.Length ? 1 : 0;
    }

    /// <summary>The run of equal samples up to a position, if it is long enough or is the whole recording.</summary>
    private Incident? DeadRun(Channel channel, long end, bool isOver = false)
    {
        long frames = end - channel.ConstantFrom;
        bool isDead = frames >= MinConstantSeconds * _sampleRate
            || (isOver && channel.ConstantFrom == 0 && frames > 0);
        return isDead && !_isRig
            ? new(IncidentKind.DeadInput, channel.ConstantFrom, frames, channel.Name, channel.Input)
            : null;
    }

    private void Keep(Incident? ended)
    {
        if (ended is { } incident)
        {
            _ended.Add(incident);
            Revision++;
        }
    }

    private sealed class Channel(int input, string name, bool isLive)
    {
        public ClipDetector Clips = new(hasHeadroom: !isLive);

        public int Input => input;

        public string Name => name;

        /// <summary>The latest overload, which may still grow.</summary>
        public Incident? Clip { get; set; }

        public float Last { get; set; }

        /// <summary>From here on, every sample has been the <see cref="Last"/> one.</summary>
        public long ConstantFrom { get; set; }
    }
}
