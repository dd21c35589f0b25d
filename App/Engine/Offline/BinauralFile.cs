using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Ambisonics;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Sofa;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Engine.Offline;

/// <param name="SofaPath">Null for KEMAR.</param>
/// <param name="Force">Whether a file at the output path may be replaced.</param>
public sealed record BinauralJob(string InputPath, string OutputPath, string? SofaPath, HeadPose Head, bool Force)
{
    /// <summary>Of the input. Null goes by what the file says.</summary>
    public AmbisonicConvention? Convention { get; init; }

    /// <summary>Its Ambisonic channels, from 1. Null goes by their names.</summary>
    public IReadOnlyList<int>? Inputs { get; init; }
}

/// <summary>Renders Ambisonics for headphones: 32-bit float of the same rate and length, and aligned.</summary>
public static class BinauralFile
{
    private const int BlockFrames = 2048;

    /// <summary>Writes the output whole or not at all, and returns warnings for the user.</summary>
    public static IReadOnlyList<string> Render(BinauralJob job, IProgress<double>? progress, CancellationToken cancel)
    {
        WaveOutput.CheckName(job.OutputPath, "convert that with another program");
        using var input = AmbisonicReader.OpenForHeadphones(job.InputPath, job.Convention, job.Inputs);
        Hrtf hrtf = job.SofaPath is null ? Hrtf.Kemar : SofaFile.Load(job.SofaPath, input.Warn);
        using var output =
            OutputFile.Create(job.OutputPath, job.Force, [.. input.Paths, job.SofaPath ?? job.InputPath]);
        WaveOutput.Write(output, job.OutputPath, () => Render(input, output.Stream, hrtf, job.Head, progress, cancel));
        return input.Warnings;
    }

    private static void Render(
        AmbisonicReader input,
        Stream output,
        Hrtf hrtf,
        HeadPose head,
        IProgress<double>? progress,
        CancellationToken cancel)
    {
        var renderer = new BinauralRenderer(hrtf, input.Order, input.SampleRate);
        var rotator = new HeadRotator(input.Order, input.SampleRate, head.ToQuaternion());
        var writer = new WaveWriter(
            output,
            new AudioFormat(input.SampleRate, 2, SampleFormat.Float32),
            input.Metadata with { Originator = Software.NameAndVersion, TrackNames = TrackNames.Binaural });
        AudioBuffer field = new(input.Channels, BlockFrames), turned = new(input.Channels, BlockFrames);
        var ears = new AudioBuffer(2, BlockFrames);
        int skip = renderer.LatencySamples;
        for (int frames; (frames = input.Read(field, BlockFrames)) > 0;)
        {
            cancel.ThrowIfCancellationRequested();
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
}
