using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>
/// The incidents of one stream. The audio thread posts to a ring; other threads move them from there into a list,
/// where those of one kind that touch become one.
/// </summary>
internal sealed class Journal
{
    /// <summary>The length of an incident that has not ended. Post it again with its real length when it has.</summary>
    public const long Ongoing = long.MaxValue / 4;

    /// <summary>More than the audio thread can post between two looks, with every frame late.</summary>
    private const int RingLength = 4096;

    private readonly Incident[] _ring = new Incident[RingLength];
    private readonly List<Incident> _incidents = [];
    private readonly Lock _readers = new();
    private long _posted;
    private long _collected;
    private long _added;

    /// <summary>Grows with every incident.</summary>
    public long Revision => Volatile.Read(ref _posted) + Volatile.Read(ref _added);

    /// <summary>Audio thread.</summary>
    public void Post(IncidentKind kind, long frame, long frames = 0, string? detail = null, int? input = null)
    {
        if (_posted - Volatile.Read(ref _collected) < RingLength)
        {
            _ring[_posted % RingLength] = new Incident(kind, frame, frames, detail, input);
            Volatile.Write(ref _posted, _posted + 1);
        }
    }

    /// <summary>Any thread but the audio thread.</summary>
    public void Add(Incident incident)
    {
        lock (_readers)
        {
            Merge(incident);
            _added++;
        }
    }

    /// <summary>Empties the ring, and forgets what ended before a position. To be called about every second.</summary>
    public void Tidy(long keepFrom)
    {
        lock (_readers)
        {
            Collect();

            // RemoveAll would allocate a closure at every tick.
            int kept = 0;
            for (int index = 0; index < _incidents.Count; index++)
            {
                _incidents[kept] = _incidents[index];
                kept += _incidents[index].Frame + _incidents[index].Frames < keepFrom ? 0 : 1;
            }

            _incidents.RemoveRange(kept, _incidents.Count - kept);
        }
    }

    /// <summary>The incidents between two positions, cut to them and counted from the first.</summary>
    public IReadOnlyList<Incident> Between(long start, long end)
    {
        lock (_readers)
        {
            Collect();
            IEnumerable<Incident> within = _incidents.Select(each => each.Within(start, end)).OfType<Incident>();
            return [.. within.OrderBy(each => each.Frame)];
        }
    }

    private void Collect()
    {
        for (long posted = Volatile.Read(ref _posted); _collected < posted;)
        {
            Merge(_ring[_collected % RingLength]);
            Volatile.Write(ref _collected, _collected + 1);
        }
    }

    private void Merge(Incident incident)
    {
        int index = _incidents.Count - 1;
        while (index >= 0 && (_incidents[index].Kind != incident.Kind || _incidents[index].Input != incident.Input))
        {
            index--;
        }

        if (index >= 0 && incident.Frames > 0 && _incidents[index] is var last && incident.Frame >= last.Frame &&
            incident.Frame <= last.Frame + last.Frames)
        {
            // Two takes that overlap both report a stalled disk, so the newer may lie within the older.
            long known = last.Frames < Ongoing ? last.Frames : 0;
            long frames = Math.Max(known, incident.Frame + incident.Frames - last.Frame);
            _incidents[index] = last with { Frames = frames };
        }
        else
        {
            _incidents.Add(incident);
        }
    }
}
