using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Streaming;

/// <summary>
/// The ring between the audio thread and the inference thread. A slot goes round in three moves, each by one thread
/// alone: it is asked, answered and released.
/// </summary>
internal sealed class FrameExchange(int capacity, int microphones, StftLayout layout)
{
    private readonly Slot[] _slots = [.. Enumerable.Range(0, capacity).Select(_ => new Slot(microphones, layout))];
    private long _asked;
    private long _answered;
    private long _released;

    /// <summary>Audio thread.</summary>
    public bool IsEmpty => _released == _asked;

    /// <summary>Inference thread: the oldest slot that has not been answered.</summary>
    public Slot? Question =>
        Volatile.Read(ref _answered) < Volatile.Read(ref _asked) ? _slots[_answered % capacity] : null;

    /// <summary>Audio thread: the oldest answered slot.</summary>
    public Slot? Answer => _released < Volatile.Read(ref _answered) ? _slots[_released % capacity] : null;

    /// <summary>Audio thread. False if the ring is full.</summary>
    public bool TryAsk(long frameIndex, AnalysedFrame frame, ShortFilterDesigner? designer)
    {
        if (_asked - _released == capacity)
        {
            return false;
        }

        Slot slot = _slots[_asked % capacity];
        (slot.FrameIndex, slot.Designer) = (frameIndex, designer);
        frame.CopyTo(slot.Input);
        Volatile.Write(ref _asked, _asked + 1);
        return true;
    }

    /// <summary>Inference thread, when it is done with <see cref="Question"/>.</summary>
    public void MarkAnswered() => Volatile.Write(ref _answered, _answered + 1);

    /// <summary>Audio thread, when it is done with <see cref="Answer"/>.</summary>
    public void Release() => _released++;

    internal sealed class Slot(int microphones, StftLayout layout)
    {
        public long FrameIndex { get; set; }

        public AnalysedFrame Input { get; } = new(microphones, layout.Bins);

        public SpectralFrame Ambisonics { get; } = new(Harmonics.Count, layout.Bins);

        /// <summary>False if the frame was skipped, or the network failed on it.</summary>
        public bool HasResult { get; set; }

        /// <summary>Null unless short filters are wanted too.</summary>
        public ShortFilterDesigner? Designer { get; set; }

        public SpectralFrame Filters { get; } = new ShortFilterLayout(layout.SampleRate, microphones).CreateFilters();

        public bool HasFilters { get; set; }
    }
}
