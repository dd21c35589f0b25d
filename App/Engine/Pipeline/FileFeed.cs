using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>
/// A file for the audio thread, which must never meet the disk. A thread of its own reads a second ahead, and
/// resamples. Positions are the caller's, at the device's rate.
/// </summary>
internal sealed class FileFeed
{
    private readonly AudioReader _reader;
    private readonly float? _gain;
    private readonly SampleHistory _ahead;
    private readonly Thread _thread;
    private long _end;

    /// <param name="reader">At the frame that is heard at <paramref name="start"/>. The feed owns it.</param>
    /// <param name="gain">Null passes every sample as it is, even one that is not finite.</param>
    /// <param name="played">The position that has been reached, or null once this feed is no longer needed.</param>
    public FileFeed(
        AudioReader reader, float? gain, long start, int sampleRate, int blockFrames, Func<FileFeed, long?> played)
    {
        (_reader, _gain) = (reader, gain);
        _end = start + ((reader.Frames - reader.Position) * sampleRate / reader.SampleRate);
        _ahead = new SampleHistory(reader.Channels, 3 * sampleRate);
        Block = new AudioBuffer(reader.Channels, blockFrames);
        _thread = new Thread(() => ReadAhead(start, sampleRate, played)) { Name = "File feed", IsBackground = true };
    }

    /// <summary>What <see cref="TryRead"/> has fetched.</summary>
    public AudioBuffer Block { get; }

    /// <summary>Where the file ends, or reading it has failed.</summary>
    public long End => Volatile.Read(ref _end);

    /// <summary>The position up to which it has been read.</summary>
    public long Ready => _ahead.End;

    /// <summary>Why the file ended early, if it did.</summary>
    public string? Failure { get; private set; }

    /// <summary>Is told of the <see cref="Failure"/>, on the feed's thread.</summary>
    public Action<string>? Failed { get; init; }

    /// <summary>Whether its thread has closed the file.</summary>
    public bool IsOver => !_thread.IsAlive;

    public void Start() => _thread.Start();

    /// <summary>Audio thread. False if the samples have not been read yet.</summary>
    public bool TryRead(long position, int frames) => _ahead.TryRead(position, Block, frames);

    /// <summary>Returns once the file is closed, which happens when the feed is no longer needed.</summary>
    public void Join() => _thread.Join();

    private void ReadAhead(long start, int sampleRate, Func<FileFeed, long?> played)
    {
        long next = start;
        try
        {
            using AudioReader reader = _reader;
            BlockSource source = Resampler.Stream(ReadFile, reader.Channels, reader.SampleRate, sampleRate);
            var chunk = new AudioBuffer(reader.Channels, sampleRate / 8);
            while (next < End && played(this) is { } position)
            {
                if (next - position < sampleRate)
                {
                    source(chunk, chunk.Length);
                    _ahead.Write(next, chunk, chunk.Length);
                    next += chunk.Length;
                }
                else
                {
                    Thread.Sleep(10);
                }
            }
        }
        catch (Exception failure)
        {
            // On this thread it would end the process.
            Failure = failure.Message;
            Volatile.Write(ref _end, Math.Min(End, next));
            Failed?.Invoke(Failure);
        }
    }

    private void ReadFile(AudioBuffer block, int frames)
    {
        block.Clear();
        _reader.Read(block, frames);
        if (_gain is { } gain)
        {
            SampleGuard.Clean(block.All);
            TensorPrimitives.Multiply(block.All, gain, block.All);
        }
    }
}
