using CommunityToolkit.Mvvm.ComponentModel;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Offline;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Desktop.Takes;

/// <summary>A take as it was on the disk at one time.</summary>
internal sealed class TakeRow(TakeFiles files, TakeInfo info) : ObservableObject
{
    private const int Columns = 480;

    /// <summary>Outlines are read one at a time, to leave the disk to a take that is being recorded.</summary>
    private static readonly SemaphoreSlim Disk = new(1);

    private Task? _outlining;
    private float[]? _peaks;

    public TakeFiles Files => files;

    public TakeInfo Info => info;

    public DateTime Written { get; } = File.GetLastWriteTimeUtc(files.Json);

    public double Seconds => (double)info.Frames / info.SampleRate;

    public string Length => IsUnfinished ? "–" : Figures.Clock(Math.Round(Seconds));

    public string When => $"{info.Started.LocalDateTime:yyyy-MM-dd  HH:mm}";

    public string Description =>
        $"{info.Encoder.Order} order  ·  {info.Encoder.Kind.ToString().ToLowerInvariant()}  ·  "
        + $"{Figures.Rate(info.SampleRate)}  ·  {info.Rig.Geometry.Name}";

    public bool IsUnfinished => info.EndReason == TakeEnd.Open;

    /// <summary>The worst that happened to it, if anything.</summary>
    public string? Flaw => info switch
    {
        { EndReason: TakeEnd.Open } => "Left unfinished",
        { EndReason: TakeEnd.DiskFull } => "Ended by a full disk",
        { EndReason: TakeEnd.WriteFailed } => "Ended by a disk error",
        { EndReason: TakeEnd.DeviceLost } => "Ended by a lost device",
        _ when info.FramesOf(IncidentKind.DiskStall) > 0 => "Has a gap from a disk stall",
        _ when info.Incidents.Count(i => i.Kind == IncidentKind.Xrun) is > 0 and var xruns =>
            Figures.Count(xruns, "xrun"),
        { ClippedSamples: > 0 } => "Clipped in 24 bits",
        _ when info.FramesOf(IncidentKind.Fallback) is > 0 and var frames =>
            $"Linear for {(double)frames / info.SampleRate:0.0#} s",
        _ => null,
    };

    public IReadOnlyList<double> Markers =>
        [.. info.Markers.Select(marker => (double)marker.Frame / Math.Max(1, info.Frames))];

    /// <summary>It is read when first asked for, which is when the row scrolls into view.</summary>
    public float[]? Peaks
    {
        get
        {
            _outlining ??= OutlineAsync();
            return _peaks;
        }
    }

    public override string ToString() => files.Name;

    private async Task OutlineAsync()
    {
        await Disk.WaitAsync();
        try
        {
            _peaks = await Task.Run(() => Waveform.Peaks(files.Binaural, Columns));
            OnPropertyChanged(nameof(Peaks));
        }
        catch (Exception failure) when (failure is InvalidInputException or IOException)
        {
            // The take is listed without its outline. Playing it says what is wrong.
        }
        finally
        {
            Disk.Release();
        }
    }
}
