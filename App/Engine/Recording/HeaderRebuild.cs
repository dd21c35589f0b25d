using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>
/// Gives one of a take's audio files a new header in place of one that has been overwritten. The recorder's headers
/// follow from the take's description, so the new one ends where the old one did.
/// </summary>
internal static class HeaderRebuild
{
    /// <summary>False, with the file as it was, if it holds no audio or its layout cannot be told.</summary>
    public static bool TryRebuild(TakeFiles files, TakeInfo take, string path)
    {
        (string Path, WaveFacts? Facts) intact =
            files.Audio().Select(other => (other, Facts: WaveRepair.TryDescribe(other)))
                .FirstOrDefault(w => w.Facts is not null);

        // The JSON has the note as it was last edited, and the headers as it was at first.
        take = intact.Facts is { } facts ? take with { Note = facts.Metadata.Note ?? "" } : take;
        long bytes = new FileInfo(path).Length;

        // Without the rig, the number of microphones follows from the microphone file's header or its size.
        int microphones = take.Rig?.Geometry.Microphones.Length ?? take.Inputs.Count;
        if (microphones == 0 && intact.Facts is { Frames: > 0 } readable)
        {
            microphones = intact.Path == files.Mics
                ? readable.Format.Channels
                : (int)Math.Round((double)(bytes - readable.DataOffset) / sizeof(float) / readable.Frames);
        }

        TakeSignal[] signals = TakeSignal.Of(files, take, Math.Clamp(microphones, 0, AudioReader.MaxChannels));
        if (Array.Find(signals, each => each.Path == path) is not { Format.Channels: > 0 } signal)
        {
            return false;
        }

        // The audio begins where the old header's end says, or else as far in as it does in an intact file.
        long bare = Header(signal with { SpareBytes = 0 }).Length;
        long dataOffset = SurvivingDataOffset(path)
            ?? (Array.Find(signals, each => each.Path == intact.Path) is { } reference
                ? bare + intact.Facts!.DataOffset - Header(reference with { SpareBytes = 0 }).Length
                : Header(TakeSignal.Of(files, take with { Timecode = null }, microphones).First(s => s.Path == path))
                    .Length);
        signal = dataOffset < bare ? signal with { Metadata = signal.Metadata with { Note = null } } : signal;
        long spare = dataOffset - Header(signal with { SpareBytes = 0 }).Length;
        if (spare < 0 || spare % 2 != 0 || bytes <= dataOffset)
        {
            return false;
        }

        // A closed file has its markers after the audio, which must not be taken for more of it.
        long frames = Math.Min(
            (bytes - dataOffset) / signal.Format.FrameBytes,
            take.EndReason != TakeEnd.Open ? take.Frames
            : intact.Facts is { Metadata.Markers.Count: > 0 } closed ? closed.Frames
            : long.MaxValue);
        using var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        byte[] header = Header(signal with { SpareBytes = (int)spare });

        // The length of the audio is left open, so that the repair of the lengths takes all that is there.
        header.AsSpan(^sizeof(uint)).Fill(0xFF);
        file.Write(header);
        file.SetLength(dataOffset + (frames * signal.Format.FrameBytes));
        return true;
    }

    private static byte[] Header(TakeSignal signal)
    {
        using var header = new MemoryStream();
        signal.Begin(header);
        return header.ToArray();
    }

    /// <summary>Where the audio begins, if the end of the header has been spared.</summary>
    private static long? SurvivingDataOffset(string path)
    {
        using FileStream file = InputFile.Open(path, "audio file");
        byte[] start = new byte[32 << 10];
        ReadOnlySpan<byte> read = start.AsSpan(0, file.ReadAt(0, start));
        int xmlEnd = read.IndexOf("</BWFXML>"u8);
        return xmlEnd >= 0 && read[xmlEnd..].IndexOf("data"u8) is >= 0 and var after ? xmlEnd + after + 8 : null;
    }
}
