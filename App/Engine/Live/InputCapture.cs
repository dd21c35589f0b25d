using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Pipeline;

namespace RealtimeEncoder.Engine.Live;

/// <summary>Copies raw microphones out of a stream's history as they arrive, for calibration.</summary>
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

        SampleHistory source = stream.History.Microphones;
        long start = source.End;
        var captured = new AudioBuffer(source.Channels, (int)(seconds * stream.History.SampleRate));
        var chunk = new AudioBuffer(source.Channels, ChunkFrames);
        for (int done = 0; done < captured.Length;)
        {
            cancel.ThrowIfCancellationRequested();
            bool ended = stream.Pipeline.IsShut;
            int frames = (int)Math.Min(source.End - start - done, Math.Min(ChunkFrames, captured.Length - done));
            if (frames == 0 && ended && stream.Pipeline.IsFinished)
            {
                return captured.Copy(.., ..done);
            }

            if ((frames == 0 && ended) || !source.TryRead(start + done, chunk, frames))
            {
                throw new InvalidInputException("The input stopped before enough had been heard; try again.");
            }

            for (int input = 0; input < source.Channels; input++)
            {
                chunk[input][..frames].CopyTo(captured[input][done..]);
            }

            done += frames;
            progress?.Report((double)done / captured.Length);
            Thread.Sleep(frames < ChunkFrames ? 50 : 0);
        }

        return captured;
    }
}
