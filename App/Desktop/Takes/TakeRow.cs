using CommunityToolkit.Mvvm.ComponentModel;
using RealtimeEncoder.Desktop.Controls;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Offline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Desktop.Takes;

/// <summary>A take with all its parts, as it was on the disk when it was last read or edited here.</summary>
internal sealed class TakeRow : ObservableObject
{
    private const int Columns = 480;

    /// <summary>Outlines are read one at a time, to leave the disk to a take that is being recorded.</summary>
    private static readonly SemaphoreSlim Disk = new(1);

    private readonly NoticeBoard _notices;
    private Task? _outlining;

    /// <param name="folder">The one that is listed, which the take may be below.</param>
    public TakeRow(TakeSummary take, string folder, NoticeBoard notices)
    {
        (Files, Summary, _notices) = (take.Files, take, notices);
        Name = Path.GetRelativePath(folder, TakeStore.IsInTrash(Files)
            ? Path.Combine(Files.Folder, "..", Files.Name)
            : Files.Stem);
    }

    public TakeFiles Files { get; }

    /// <summary>With any subfolder that it is in.</summary>
    public string Name { get; }

    public TakeSummary Summary { get; private set; }

    /// <summary>Of its first part.</summary>
    public TakeInfo Info => Summary.First;

    public double Seconds => Summary.Seconds;

    public string Length => IsUnfinished ? "–" : Wording.Clock(Math.Round(Seconds));

    public string When => Info.Timecode is { } start
        ? $"TC {start.Label()}"
        : $"{Info.Started.LocalDateTime:yyyy-MM-dd  HH:mm}";

    /// <summary>With how the chosen version was made.</summary>
    public string Description => string.Join("  ·  ", new[]
    {
        Summary.Recipe(Version),
        Figures.Rate(Info.SampleRate),
        Info.Timecode is { } start ? $"{When} at {start.Rate} fps" : null,
        Info.Auxiliary.Tracks.Count > 0 ? string.Join(", ", Info.Auxiliary.Tracks.Select(track => track.Name)) : null,
        Summary.Parts.Count > 1 ? Wording.Count(Summary.Parts.Count, "part") : null,
    }.OfType<string>());

    public bool IsUnfinished => Summary.IsUnfinished;

    /// <summary>Whether its microphones can be encoded again.</summary>
    public bool HasMicrophones => Summary.OnDisk.Has(Files.Mics);

    /// <summary>All that happened to it, the worst first. Null if nothing did.</summary>
    public string? Flags => Summary.Flags() is { Count: > 0 } flags ? string.Join("  ·  ", flags) : null;

    public bool IsCircled
    {
        get => Info.IsCircled;
        set => Edit(value != IsCircled, () => TakeEdits.SetCircled(Files, value));
    }

    public string? Note
    {
        get => Summary.Note;
        set => Edit((value ?? "") != Note, () => TakeEdits.SetNote(Files, value ?? ""));
    }

    /// <summary>The one that is played and exported. Choosing one makes it the preferred one.</summary>
    public int Version
    {
        get => Summary.OnDisk.PreferredOrNewest;
        set => Edit(value != Summary.OnDisk.First!.PreferredVersion, () => TakeEdits.Prefer(Files, value));
    }

    /// <summary>In seconds. Null is the start.</summary>
    public double? InPoint => Summary.OnDisk.KeptRange?.From is > 0 and var from ? from : null;

    /// <summary>In seconds. Null is the end.</summary>
    public double? OutPoint => Summary.OnDisk.KeptRange?.To;

    public TakeSpan Kept => new((InPoint / Seconds) ?? 0, (OutPoint / Seconds) ?? 1);

    /// <summary>As shares of the length.</summary>
    public IReadOnlyList<double> Markers => [.. Summary.Markers.Select(marker => ShareAt(marker.Frame))];

    public IReadOnlyList<MarkerRow> MarkerRows => field?.Count == Summary.Markers.Count
        ? field
        : field = [.. Summary.Markers.Select((_, index) => new MarkerRow(this, index))];

    public IReadOnlyList<IncidentMark> Incidents =>
    [
        .. Summary.Incidents.OrderBy(incident => incident.Frame).Select(incident => new IncidentMark(
            new(ShareAt(incident.Frame), ShareAt(incident.Frame + incident.Frames)),
            TakeInfo.LabelOf(incident),
            IsFault: incident.Kind is not (IncidentKind.SettingChanged or IncidentKind.Fallback or IncidentKind.Wind))),
    ];

    /// <summary>Of the whole take. It is read when first asked for, which is when the row scrolls into view.</summary>
    public Outline? Outline
    {
        get
        {
            _outlining ??= ReadWholeOutlineAsync();
            return field;
        }
        private set => SetProperty(ref field, value);
    }

    /// <summary>Takes in what is on the disk now. Only a take whose audio is the same keeps its row.</summary>
    public bool TryUpdate(TakeSummary take)
    {
        if ((take.Files, take.Frames, take.First.Started) != (Files, Summary.Frames, Info.Started))
        {
            return false;
        }

        Summary = take;
        OnPropertyChanged(string.Empty);
        return true;
    }

    /// <summary>A point that would pass the other takes that one away.</summary>
    public void SetInPoint(double? seconds) => Edit(
        seconds != InPoint, () => TakeEdits.Trim(Files, seconds, seconds >= OutPoint ? null : OutPoint));

    /// <inheritdoc cref="SetInPoint"/>
    public void SetOutPoint(double? seconds) => Edit(
        seconds != OutPoint, () => TakeEdits.Trim(Files, seconds <= InPoint ? null : InPoint, seconds));

    /// <summary>Null if the audio cannot be read. Playing the take says why.</summary>
    public async Task<Outline?> ReadOutlineAsync(TakeSpan span)
    {
        // The turn at the disk never waits for the window's thread, which may be busy or gone.
        TakeOnDisk take = Summary.OnDisk;
        await Disk.WaitAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            return new Outline(span, Waveform.Peaks(take, span.From, span.To, Columns));
        }
        catch (Exception failure) when (failure is InvalidInputException or IOException)
        {
            return null;
        }
        finally
        {
            Disk.Release();
        }
    }

    public override string ToString() => Name;

    private double ShareAt(long frame) => (double)frame / Math.Max(1, Summary.Frames);

    private async Task ReadWholeOutlineAsync() => Outline = await ReadOutlineAsync(TakeSpan.Whole);

    private void Edit(bool isChange, Action edit)
    {
        if (isChange)
        {
            _notices.Guard(() =>
            {
                edit();
                Summary = TakeSummary.Read(Files);
            });
            OnPropertyChanged(string.Empty);
        }
    }

    /// <summary>One marker, whose name can be changed.</summary>
    internal sealed class MarkerRow(TakeRow row, int index)
    {
        public string Title => $"Marker {index + 1} name";

        public string Time => Wording.Clock(row.Markers.ElementAtOrDefault(index) * row.Seconds);

        public string? Label
        {
            get => row.Summary.Markers.ElementAtOrDefault(index)?.Label;
            set => row.Edit((value ?? "") != Label, () => TakeEdits.NameMarker(row.Files, index, value ?? ""));
        }
    }
}
