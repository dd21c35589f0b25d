using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Ambisonics;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Formats.Export;

public sealed record ExportOptions
{
    /// <summary>Null keeps the input's order.</summary>
    public AmbisonicOrder? Order { get; init; }

    /// <summary>32-bit float or 24-bit PCM.</summary>
    public SampleFormat Samples { get; init; } = SampleFormat.Float32;

    /// <summary>Of the input. Null goes by what the file says.</summary>
    public AmbisonicConvention? Convention { get; init; }

    public bool Force { get; init; }
}

/// <summary>What was written, such as "first-order FuMa", and what the user should know about it.</summary>
public sealed record ExportResult(string Description, IReadOnlyList<string> Warnings);

/// <summary>Rewrites a take or a file of Ambisonics as AmbiX WAV (.wav), AmbiX CAF (.caf) or FuMa (.amb).</summary>
public static class AmbisonicExport
{
    private const int BlockFrames = 4096;

    /// <summary>What the 32-bit sizes of an .amb file allow, less room for its metadata.</summary>
    private const long MaxAmbBytes = uint.MaxValue - (1L << 24);

    private enum Container
    {
        Wav,
        Caf,
        Amb,
    }

    public static ExportResult Run(
        string inputPath,
        string outputPath,
        ExportOptions options,
        IProgress<double>? progress = null,
        CancellationToken cancel = default)
    {
        Container container = ContainerOf(outputPath);
        using var input = AmbisonicReader.Open(inputPath, options.Convention);
        AmbisonicOrder order = OrderOf(input, options.Order);
        var format = new AudioFormat(input.SampleRate, order.Channels(), options.Samples);
        bool toFuMa = container == Container.Amb;
        if (toFuMa && input.Frames * format.FrameBytes > MaxAmbBytes)
        {
            throw new InvalidInputException(
                $"'{inputPath}' is too long for the 4 GB of an .amb file; export it as .caf or .wav, or in parts.");
        }

        int[] acns = [.. Enumerable.Range(0, format.Channels).Select(c => toFuMa ? FuMa.AcnOf(c) : c)];
        AudioMetadata metadata = input.Metadata with
        {
            TrackNames = toFuMa ? [.. acns.Select(acn => $"{FuMa.LetterOf(acn)}")] : AmbisonicReader.TrackNames(order),
        };
        using var output = OutputFile.Create(outputPath, options.Force, input.Paths);
        ISampleWriter writer = container == Container.Caf
            ? new CafWriter(output.Stream, format, metadata)
            : new WaveWriter(output.Stream, format, metadata, isFuMa: toFuMa);
        Copy(input, [.. acns.Select(acn => (acn, toFuMa ? FuMa.Gain(acn) : 1))], writer, progress, cancel);
        output.Commit();

        string[] clipping = writer.ClippedSamples == 0
            ? []
            : [$"{writer.ClippedSamples} samples beyond full scale are clipped; export as float to keep them."];
        string kind = toFuMa ? "FuMa" : $"AmbiX {container.ToString().ToUpperInvariant()}";
        return new($"{order.ToString().ToLowerInvariant()}-order {kind}", [.. input.Warnings, .. clipping]);
    }

    private static Container ContainerOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".wav" => Container.Wav,
        ".caf" => Container.Caf,
        ".amb" => Container.Amb,
        _ => throw new InvalidInputException(
            $"The name '{path}' does not tell the format; end it in .caf (AmbiX), .amb (FuMa) or .wav (AmbiX)."),
    };

    private static AmbisonicOrder OrderOf(AmbisonicReader input, AmbisonicOrder? wanted) => (input, wanted) switch
    {
        ({ Order: AmbisonicOrder.First }, AmbisonicOrder.Second) => throw new InvalidInputException(
            $"'{input.Paths[0]}' is of first order; for second order, encode its microphone file again."),
        ({ IsAboveSecondOrder: true }, null) => throw new InvalidInputException(
            $"'{input.Paths[0]}' is above second order; choose the order to keep, 1 or 2."),
        _ => wanted ?? input.Order,
    };

    private static void Copy(
        AudioReader input,
        (int Channel, float Gain)[] sources,
        ISampleWriter writer,
        IProgress<double>? progress,
        CancellationToken cancel)
    {
        float[] read = new float[BlockFrames * input.Channels], written = new float[BlockFrames * sources.Length];
        for (int frames; (frames = input.Read(read)) > 0;)
        {
            cancel.ThrowIfCancellationRequested();
            for (int frame = 0, at = 0; frame < frames; frame++)
            {
                foreach ((int channel, float gain) in sources)
                {
                    written[at++] = gain * read[(frame * input.Channels) + channel];
                }
            }

            writer.Write(written.AsSpan(0, frames * sources.Length));
            progress?.Report((double)input.Position / input.Frames);
        }

        writer.Finish();
    }
}
