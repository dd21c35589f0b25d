using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio.Wave;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Formats.Audio;

/// <summary>What the header of a WAV file says, and where it ends.</summary>
public sealed record WaveFacts(
    AudioFormat Format, AudioMetadata Metadata, long DataOffset, long Frames, bool IsUnfinished);

/// <summary>Completes, in place, a WAV file whose recorder stopped before it could.</summary>
public static class WaveRepair
{
    /// <summary>The whole frames in the file, and whether its header states another number.</summary>
    public static (long Frames, bool IsUnfinished) Inspect(string path)
    {
        using FileStream stream = InputFile.Open(path, "audio file");
        var layout = new WaveLayout(stream, path);
        return (layout.Frames, layout.IsUnfinished);
    }

    /// <summary>Null if the file is missing, or its header cannot be read.</summary>
    public static WaveFacts? TryDescribe(string path)
    {
        try
        {
            using FileStream stream = InputFile.Open(path, "audio file");
            var layout = new WaveLayout(stream, path);
            AudioMetadata metadata = new WaveReader(stream, path).Metadata;
            return new(layout.Format, metadata, layout.DataOffset, layout.Frames, layout.IsUnfinished);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>
    /// Makes the header true, and returns the frames that the file then has. A whole file is left alone.
    /// </summary>
    /// <param name="path">The file, which nothing else may be writing.</param>
    /// <param name="frames">
    /// Cuts the audio to this length or pads it with silence; null keeps every whole frame.
    /// </param>
    /// <param name="markers">Markers to add to those that the file has.</param>
    public static long Repair(string path, long? frames = null, IEnumerable<Marker>? markers = null) =>
        Complete(path, frames, markers ?? [], isWholeLeftAlone: true);

    /// <summary>Adds markers to those that a closed file has. No audio is moved.</summary>
    public static void AddMarkers(string path, IEnumerable<Marker> markers) =>
        Complete(path, frames: null, markers, isWholeLeftAlone: false);

    private static long Complete(string path, long? frames, IEnumerable<Marker> markers, bool isWholeLeftAlone)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        var layout = new WaveLayout(stream, path);
        long kept = frames ?? layout.Frames;
        if (isWholeLeftAlone && !layout.IsUnfinished && kept == layout.Frames)
        {
            return kept;
        }

        int frameBytes = layout.Format.FrameBytes;
        long end = layout.DataOffset + (kept * frameBytes);
        IEnumerable<Marker> allMarkers = MarkerChunks.Read(layout.Body("cue "), layout.Body("adtl")).Union(markers);
        byte[] trailer =
            [.. new byte[end % 2], .. MarkerChunks.Write(allMarkers.Where(marker => marker.Frame <= kept))];
        bool rf64 = layout.HasDs64 || end + trailer.Length > uint.MaxValue;
        if (rf64 && !layout.HasRoomForDs64)
        {
            throw new InvalidInputException(
                $"'{path}' is larger than its header can state; "
                + $"{FrontEnd.Says("rtenc encode", "an import")} reads it as it is.");
        }

        // Cutting first drops a partial last frame, which would otherwise become a click before the padding.
        stream.SetLength(Math.Min(end, layout.DataOffset + (layout.Frames * frameBytes)));
        stream.SetLength(end);
        var sizes = new WaveSizes(stream, layout.DataOffset, layout.FactOffset, frameBytes);
        sizes.Write(kept, end, rf64);
        stream.Position = end;
        stream.Write(trailer);
        sizes.Write(kept, end + trailer.Length, rf64);
        stream.Flush(flushToDisk: true);
        return kept;
    }
}
