using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio.Flac;
using RealtimeEncoder.Formats.Audio.Opus;
using RealtimeEncoder.Formats.Audio.Wave;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Timecode;

namespace RealtimeEncoder.Formats.Audio;

/// <summary>
/// Streams recorded audio as floats, in memory that does not grow with its length. One thread at a time.
/// </summary>
public abstract class AudioReader : IDisposable
{
    public const int MaxChannels = 256;
    public const int MaxSampleRate = 768_000;
    public const int MaxChunks = 4096;
    public const int MaxMetadataBytes = 4 << 20;

    /// <summary>The most frames that <see cref="ReadFrames"/> is asked for at once.</summary>
    protected const int BlockFrames = 4096;

    private float[]? _interleaved;

    public int SampleRate { get; protected init; }

    public int Channels { get; protected init; }

    public long Frames { get; protected init; }

    public double Seconds => (double)Frames / SampleRate;

    /// <summary>Of the first frame. Null unless the file states both a time and a frame rate.</summary>
    public TimecodeStamp? Timecode => Metadata is { TimeReferenceSamples: { } samples, FrameRate: { } rate }
        ? new TimecodeStamp((double)samples / SampleRate, rate, 0)
        : null;

    /// <summary>The next frame to be read.</summary>
    public long Position
    {
        get;
        set => field = Math.Clamp(value, 0, Frames);
    }

    public AudioMetadata Metadata { get; protected internal set; } = new();

    /// <summary>The kind of Ambisonics that the file's header declares, if any.</summary>
    public AmbisonicConvention? Convention { get; protected init; }

    /// <summary>The loudspeakers that the header gives the channels to, as WAV numbers them; 0 for none.</summary>
    public uint ChannelMask { get; protected init; }

    public bool IsFuMa => Convention == AmbisonicConvention.FuMa;

    /// <summary>How many files each channel goes through, end to end.</summary>
    public int Parts { get; protected init; } = 1;

    /// <summary>The files behind this reader.</summary>
    public IReadOnlyList<string> Paths { get; protected init; } = [];

    /// <summary>What was assumed or worked round, in sentences for the user.</summary>
    public IReadOnlyList<string> Warnings { get; protected set; } = [];

    /// <summary>Whether a file was cut short or never closed. A warning says which.</summary>
    public bool IsUnfinished { get; protected set; }

    /// <summary>Of the files that can be read, without the dot.</summary>
    public static IReadOnlyList<string> Extensions { get; } =
        ["wav", "wave", "bwf", "rf64", "bw64", "w64", "flac", "caf", "aif", "aiff", "aifc"];

    public static bool HasAudioExtension(string path) =>
        Extensions.Contains(Path.GetExtension(path).TrimStart('.'), StringComparer.OrdinalIgnoreCase);

    public static bool HasFuMaExtension(string path) => path.EndsWith(".amb", StringComparison.OrdinalIgnoreCase);

    /// <summary>The cause of a refusal where the file may be intact, and another program could read it.</summary>
    internal static NotSupportedException Unsupported => new();

    public static InvalidInputException Unknown(string path) => new(
        $"'{path}' is not a WAV or FLAC file, nor CAF, AIFF or W64; convert it to one of those.", Unsupported);

    public static InvalidInputException Damaged(string path, string how) =>
        new($"'{path}' is damaged ({how}); copy it from the recorder again.");

    /// <summary>Opens a WAV, RF64, BW64, W64, CAF, AIFF or FLAC file, or our Opus, whatever its extension.</summary>
    public static AudioReader Open(string path)
    {
        FileStream stream = InputFile.Open(path, "audio file");
        try
        {
            return Open(stream, path);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Reads from a stream, which the reader then owns; <paramref name="path"/> names it in messages.
    /// </summary>
    public static AudioReader Open(Stream stream, string path)
    {
        if (!stream.CanSeek)
        {
            throw new InvalidInputException($"'{path}' is a pipe; save the audio to a file first.");
        }

        Span<byte> magic = stackalloc byte[12];
        if (stream.ReadAt(0, magic) == 0)
        {
            throw new InvalidInputException($"The audio file '{path}' is empty; check that it was copied whole.");
        }

        return magic.StartsWith("fLaC"u8) || magic.StartsWith("ID3"u8) ? new FlacReader(stream, path)
            : magic.StartsWith("OggS"u8) ? new OpusReader(stream, path)
            : magic.StartsWith("caff"u8) ? CafReader.Read(stream, path)
            : magic.StartsWith("riff"u8) ? Wave64Reader.Read(stream, path)
            : magic.StartsWith("FORM"u8) && magic[8..].StartsWith("AIF"u8)
                ? AiffReader.Read(stream, path, isCompressible: magic[^1] == 'C')
            : new WaveReader(stream, path);
    }

    /// <summary>Opens files that were recorded together, with their channels side by side in the order given.</summary>
    /// <param name="open">Opens one of them, in place of <see cref="Open(string)"/>.</param>
    public static AudioReader Open(IReadOnlyList<string> paths, Func<string, AudioReader>? open = null)
    {
        if (paths.Count is 0 or > MaxChannels)
        {
            throw new InvalidInputException($"{paths.Count} audio files were named; name 1 to {MaxChannels}.");
        }

        return Combine(
            paths, open ?? Open, readers => readers is [var only] ? only : CombinedReader.SideBySide(readers));
    }

    /// <summary>Opens several sources for a reader that owns them, and closes them if that cannot be made.</summary>
    public static AudioReader Combine<T>(
        IEnumerable<T> sources, Func<T, AudioReader> open, Func<IReadOnlyList<AudioReader>, AudioReader> combine)
    {
        var readers = new List<AudioReader>();
        try
        {
            readers.AddRange(sources.Select(open));
            return combine(readers);
        }
        catch
        {
            readers.ForEach(reader => reader.Dispose());
            throw;
        }
    }

    /// <summary>The file that holds a channel, or its beginning.</summary>
    public virtual string PathOf(int channel) => Paths[0];

    /// <summary>Replaces the time in the header with timecode that was found elsewhere.</summary>
    public void Stamp(TimecodeStamp start) => Metadata = Metadata.Stamped(start, SampleRate);

    public void Warn(string warning) => Warnings = [.. Warnings, warning];

    /// <summary>A reader of the given channels, counted from 0, in the given order. It owns this one.</summary>
    public AudioReader Select(IReadOnlyList<int> channels) => CombinedReader.Selection(this, channels);

    /// <summary>Fills the span with whole frames and returns their number, which is smaller only at the end.</summary>
    public int Read(Span<float> interleaved)
    {
        int frames = (int)Math.Min(interleaved.Length / Channels, Frames - Position);
        for (int done = 0; done < frames; done += BlockFrames)
        {
            int count = Math.Min(BlockFrames, frames - done);
            ReadFrames(Position, interleaved.Slice(done * Channels, count * Channels));
            Position += count;
        }

        return frames;
    }

    /// <summary>Fills the start of each channel and returns the frames read, which are fewer only at the end.</summary>
    public int Read(AudioBuffer buffer, int frames)
    {
        int done = 0;
        for (int count; (count = ReadBlock(frames - done)) > 0; done += count)
        {
            for (int channel = 0; channel < Channels; channel++)
            {
                CopyChannel(channel, buffer[channel].Slice(done, count));
            }
        }

        return done;
    }

    public abstract void Dispose();

    protected void WarnOfUnfinished()
    {
        IsUnfinished = true;
        Warn($"'{Paths[0]}' was not closed properly or is cut short; all {Frames} samples in it are used.");
    }

    /// <summary>Fills the span from <paramref name="firstFrame"/> on. The frames lie within the audio.</summary>
    protected abstract void ReadFrames(long firstFrame, Span<float> interleaved);

    private int ReadBlock(int maxFrames)
    {
        _interleaved ??= new float[BlockFrames * Channels];
        return Read(_interleaved.AsSpan(0, Math.Min(maxFrames, BlockFrames) * Channels));
    }

    private void CopyChannel(int channel, Span<float> target)
    {
        (float[] source, int stride) = (_interleaved!, Channels);
        for (int frame = 0; frame < target.Length; frame++)
        {
            target[frame] = source[(frame * stride) + channel];
        }
    }
}
