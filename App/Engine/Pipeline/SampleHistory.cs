using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>
/// The last seconds of a signal, addressed by position in the stream. One thread writes and never waits: it overwrites
/// the oldest samples. Any thread reads, and learns afterwards whether it was overtaken.
/// </summary>
internal sealed class SampleHistory
{
    private readonly float[] _samples;
    private long _end;
    private long _claimedEnd;

    public SampleHistory(int channels, int capacityFrames)
    {
        Channels = channels;
        CapacityFrames = capacityFrames;
        _samples = GC.AllocateUninitializedArray<float>(channels * capacityFrames, pinned: true);

        // The system maps a page when it is first written, and that must not be left to the audio thread.
        _samples.AsSpan().Clear();
    }

    public int Channels { get; }

    public int CapacityFrames { get; }

    /// <summary>The position of the oldest sample that can still be read.</summary>
    public long Start => Math.Max(0, Volatile.Read(ref _claimedEnd) - CapacityFrames);

    /// <summary>The position after the newest sample.</summary>
    public long End => Volatile.Read(ref _end);

    /// <summary>What lies before <see cref="End"/> is left as it is, and a gap after it becomes silence.</summary>
    public void Write(long position, AudioBuffer source, int frames)
    {
        long end = position + frames;
        if (end <= _end)
        {
            return;
        }

        Interlocked.Exchange(ref _claimedEnd, end);
        long first = Math.Max(position, _end);
        int gap = (int)Math.Min(first - _end, CapacityFrames);
        for (int channel = 0; channel < Channels; channel++)
        {
            Split(channel, first - gap, gap, out Span<float> head, out Span<float> tail);
            head.Clear();
            tail.Clear();

            ReadOnlySpan<float> fresh = source[channel][(int)(first - position)..frames];
            Split(channel, first, fresh.Length, out head, out tail);
            fresh[..head.Length].CopyTo(head);
            fresh[head.Length..].CopyTo(tail);
        }

        Volatile.Write(ref _end, end);
    }

    /// <summary>False, with nothing of use in the target, if the samples are not there yet or not any more.</summary>
    public bool TryRead(long position, AudioBuffer target, int frames)
    {
        if (position < Start || position + frames > End)
        {
            return false;
        }

        for (int channel = 0; channel < Channels; channel++)
        {
            Split(channel, position, frames, out Span<float> head, out Span<float> tail);
            head.CopyTo(target[channel]);
            tail.CopyTo(target[channel][head.Length..]);
        }

        Interlocked.MemoryBarrier();
        return position >= Start;
    }

    private void Split(int channel, long position, int frames, out Span<float> head, out Span<float> tail)
    {
        Span<float> ring = _samples.AsSpan(channel * CapacityFrames, CapacityFrames);
        int offset = (int)(position % CapacityFrames);
        head = ring.Slice(offset, Math.Min(frames, CapacityFrames - offset));
        tail = ring[..(frames - head.Length)];
    }
}
