using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Pipeline;

namespace RealtimeEncoder.Engine.Live;

/// <summary>Takes the next raw microphone samples.</summary>
/// <param name="isNewest">Whether nothing more is waiting, so that there is time for other work.</param>
/// <returns>Whether to go on.</returns>
public delegate bool InputListener(AudioBuffer microphones, int frames, bool isNewest);

/// <summary>Copies raw microphones out of a stream's history as they arrive, for calibration and measuring.</summary>
internal static class InputCapture
{
    public const double MaxSeconds = 300;

    private const int ChunkFrames = 4096;

    public static AudioBuffer Read(
        LiveStream stream, double seconds, IProgress<double>? progress, CancellationToken cancel)
    {
        if (seconds is not (> 0 and <= MaxSeconds))
        {
            throw new InvalidInputException($"{seconds} s cannot be captured; choose up to {MaxSeconds} s.");
        }

        var captured = new AudioBuffer(stream.History.Microphones.Channels, (int)(seconds * stream.History.SampleRate));
        int done = 0;
        bool Keep(AudioBuffer chunk, int frames, bool isNewest)
        {
            frames = Math.Min(frames, captured.Length - done);
            for (int input = 0; input < captured.Channels; input++)
            {
                chunk[input][..frames].CopyTo(captured[input][done..]);
            }

            done += frames;
            progress?.Report((double)done / captured.Length);
            return done < captured.Length;
        }

        Follow(stream, Keep, fromStart: false, cancel);
        return done < captured.Length ? captured.Copy(.., ..done) : captured;
    }

    /// <summary>Until the listener has had enough, or the input ends.</summary>
    /// <param name="fromStart">Whether to begin with the first sample of a stream that is new, and not now.</param>
    public static void Follow(LiveStream stream, InputListener listener, bool fromStart, CancellationToken cancel)
    {
        SampleHistory source = stream.History.Microphones;
        var chunk = new AudioBuffer(source.Channels, ChunkFrames);
        for (long position = fromStart ? source.Start : source.End; ;)
        {
            cancel.ThrowIfCancellationRequested();
            bool ended = stream.Pipeline.IsShut;
            int frames = (int)Math.Min(source.End - position, ChunkFrames);
            if (frames == 0 && ended && stream.Pipeline.IsFinished)
            {
                return;
            }

            if ((frames == 0 && ended) || !source.TryRead(position, chunk, frames))
            {
                throw new InvalidInputException("The input stopped before enough had been heard; try again.");
            }

            if (!listener(chunk, frames, isNewest: frames < ChunkFrames))
            {
                return;
            }

            position += frames;
            Thread.Sleep(frames < ChunkFrames ? 50 : 0);
        }
    }
}
