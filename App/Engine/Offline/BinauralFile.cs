using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Sofa;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Engine.Offline;

/// <param name="SofaPath">Null for KEMAR.</param>
/// <param name="Force">Whether a file at the output path may be replaced.</param>
public sealed record BinauralJob(string InputPath, string OutputPath, string? SofaPath, HeadPose Head, bool Force);

/// <summary>Renders an AmbiX file for headphones: 32-bit float of the same rate and length, and aligned.</summary>
public static class BinauralFile
{
    private const int BlockFrames = 2048;

    /// <summary>Writes the output whole or not at all, and returns warnings for the user.</summary>
    public static IReadOnlyList<string> Render(BinauralJob job, IProgress<double>? progress, CancellationToken cancel)
    {
        WaveOutput.CheckName(job.OutputPath, "convert that with another program");
        using var input = AudioReader.Open(job.InputPath);
        string[] surplus = OrderOf(input).Channels() < input.Channels
            ? [$"Only the first two orders of the {input.Channels} channels are rendered."]
            : [];
        Hrtf hrtf = job.SofaPath is null ? Hrtf.Kemar : SofaFile.Load(job.SofaPath);
        using var output = OutputFile.Create(job.OutputPath, job.Force, [job.InputPath, job.SofaPath ?? job.InputPath]);
        WaveOutput.Write(output, job.OutputPath, () => Render(input, output.Stream, hrtf, job.Head, progress, cancel));
        return [.. input.Warnings, .. surplus];
    }

    private static void Render(
        AudioReader input,
        Stream output,
        Hrtf hrtf,
        HeadPose head,
        IProgress<double>? progress,
        CancellationToken cancel)
    {
        var renderer = new BinauralRenderer(hrtf, OrderOf(input), input.SampleRate);
        var rotator = new HeadRotator(input.SampleRate, head.ToQuaternion());
        var writer = new WaveWriter(
            output,
            new AudioFormat(input.SampleRate, 2, SampleFormat.Float32),
            input.Metadata with { Originator = Software.NameAndVersion, TrackNames = TrackNames.Binaural });
        AudioBuffer read = new(input.Channels, BlockFrames), field = new(Harmonics.Count, BlockFrames);
        AudioBuffer turned = new(Harmonics.Count, BlockFrames), ears = new(2, BlockFrames);
        int skip = renderer.LatencySamples;
        for (int frames; (frames = input.Read(read, BlockFrames)) > 0;)
        {
            cancel.ThrowIfCancellationRequested();
            for (int channel = 0; channel < Math.Min(read.Channels, field.Channels); channel++)
            {
                read[channel].CopyTo(field[channel]);
            }

            SampleGuard.Clean(field.All);
            Write(frames);
            progress?.Report((double)input.Position / input.Frames);
        }

        field.Clear();
        Write(renderer.LatencySamples);
        writer.Finish();

        void Write(int frames)
        {
            rotator.Process(head.ToQuaternion(), field, turned, frames);
            renderer.Process(turned, ears, frames);
            int skipped = Math.Min(skip, frames);
            writer.Write(ears, skipped, frames - skipped);
            skip -= skipped;
        }
    }

    /// <summary>The order that a file is rendered at. Higher orders begin with the channels of the second.</summary>
    public static AmbisonicOrder OrderOf(AudioReader input)
    {
        string path = input.Paths[0];
        if (input.IsFuMa)
        {
            throw new InvalidInputException(
                $"'{path}' is FuMa B-format; convert it to AmbiX first, as in 'rtenc export take.amb take.wav'.");
        }

        if (input.SampleRate is < StftLayout.MinSampleRate or > StftLayout.MaxSampleRate)
        {
            throw new InvalidInputException($"'{path}' has a rate of {input.SampleRate} Hz; "
                + $"resample it to between {StftLayout.MinSampleRate} and {StftLayout.MaxSampleRate} Hz.");
        }

        return input.Channels switch
        {
            4 => AmbisonicOrder.First,
            9 or 16 or 25 or 36 or 49 or 64 => AmbisonicOrder.Second,
            _ => throw new InvalidInputException($"'{path}' has {input.Channels} channel(s), but AmbiX has 4 or 9; "
                + "give a take's _ambix.wav, or run 'rtenc encode' on a microphone file first."),
        };
    }
}
