using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Ambisonics;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Audio.Flac;
using RealtimeEncoder.Formats.Audio.Opus;
using static System.FormattableString;

namespace RealtimeEncoder.Formats.Export;

/// <summary>The kind of file, which is also its extension.</summary>
public enum ExportContainer
{
    Wav,
    Caf,

    /// <summary>Furse-Malham B-format.</summary>
    Amb,
    Flac,
    Opus,
}

/// <summary>What an export of one input will hold. One that exists can be carried out.</summary>
internal sealed class ExportPlan
{
    /// <summary>What the 32-bit sizes of an .amb file allow, less room for its metadata.</summary>
    private const long MaxAmbBytes = uint.MaxValue - (1L << 24);

    /// <summary>An end that is rounded to a millisecond may lie this far past the last sample.</summary>
    private const double SlackSeconds = 0.001;

    private readonly AmbisonicReader _input;

    public ExportPlan(AmbisonicReader input, ExportContainer container, ExportOptions options)
    {
        Check(container, options);
        (_input, Container, Options) = (input, container, options);
        Order = OrderOf(input, options.Order);
        (Start, InputFrames) = RangeOf(input, options);
        int rate = options.SampleRate ?? (container == ExportContainer.Opus ? OpusWriter.SampleRate : input.SampleRate);
        SampleFormat exact = container == ExportContainer.Flac ? SampleFormat.Pcm24 : SampleFormat.Float32;
        Format = new AudioFormat(rate, options.Layout.Channels(Order), options.Samples ?? exact)
        {
            ChannelMask = options.Layout.ChannelMask,
        };
        Frames = AtOutputRate(InputFrames);
        if (container == ExportContainer.Flac && Format.Channels > FlacWriter.MaxChannels)
        {
            throw new InvalidInputException($"FLAC holds {FlacWriter.MaxChannels} channels, and second order has "
                + $"{Format.Channels}; keep first order, or export as .wav, .caf or .opus.");
        }

        if (container == ExportContainer.Amb && Frames * Format.FrameBytes > MaxAmbBytes)
        {
            throw new InvalidInputException($"'{input.Paths[0]}' is too long for the 4 GB of an .amb file; "
                + "export it as .caf or .wav, or in parts.");
        }
    }

    public ExportContainer Container { get; }

    public ExportOptions Options { get; }

    public AmbisonicOrder Order { get; }

    public AudioFormat Format { get; }

    /// <summary>The first frame of the input that is taken.</summary>
    public long Start { get; }

    public long InputFrames { get; }

    public long Frames { get; }

    public bool IsFuMa => Container == ExportContainer.Amb;

    public string Description => (Options.Layout == ExportLayout.Ambix, Container.ToString()) switch
    {
        (true, _) when IsFuMa => $"{OrderName} FuMa",
        (true, var kind) => $"{OrderName} AmbiX {Spell(kind)}",
        (_, var kind) => $"{(Options.Layout == ExportLayout.Microphone ? "mono" : Options.Layout.Name)} {Spell(kind)}",
    };

    private string OrderName => $"{Order.ToString().ToLowerInvariant()}-order";

    public static ExportContainer ContainerOf(string path) =>
        Enum.GetValues<ExportContainer>().Cast<ExportContainer?>()
            .FirstOrDefault(kind => Path.GetExtension(path).Equals($".{kind}", StringComparison.OrdinalIgnoreCase))
        ?? throw new InvalidInputException(
            $"The name '{path}' does not tell the format; end it in .wav, .caf, .amb (FuMa), .flac or .opus.");

    /// <summary>Refuses what the container cannot hold, whatever the input.</summary>
    public static void Check(ExportContainer container, ExportOptions options)
    {
        options.Check();
        (bool isAmbix, string layout) = (options.Layout == ExportLayout.Ambix, options.Layout.Name);
        int loudspeakers = options.Layout.TrackNames.Count;
        string? refusal = container switch
        {
            ExportContainer.Amb when !isAmbix => $"An .amb file holds Ambisonics and not {layout}; export it as .wav.",
            ExportContainer.Flac or ExportContainer.Opus
                when loudspeakers > Math.Min(FlacWriter.MaxChannels, OpusWriter.MaxLoudspeakers) =>
                $"{Spell($"{container}")} cannot hold the {loudspeakers} channels of {layout}; "
                + "export it as .wav or .caf.",
            ExportContainer.Flac when options.Samples == SampleFormat.Float32 =>
                "FLAC holds integers and not float; choose 24 or 16 bits.",
            ExportContainer.Opus when options.SampleRate is not (null or OpusWriter.SampleRate) =>
                $"Opus always runs at {OpusWriter.SampleRate} Hz; leave the rate out.",
            ExportContainer.Opus when options.Samples is not (null or SampleFormat.Float32) =>
                "Opus has no bit depth; leave the sample format out.",
            _ => null,
        };
        if (refusal is not null)
        {
            throw new InvalidInputException(refusal);
        }
    }

    /// <summary>The input's, with the time and the markers as they stand after the trim and at the new rate.</summary>
    public AudioMetadata Metadata()
    {
        AudioMetadata known = _input.Metadata;
        return known with
        {
            Origination = known.Origination?.AddSeconds((double)Start / _input.SampleRate),
            TimeReferenceSamples = known.TimeReferenceSamples is { } stamp ? AtOutputRate(stamp + Start) : null,
            Markers = [.. known.Markers.Where(marker => marker.Frame >= Start && marker.Frame <= Start + InputFrames)
                .Select(marker => marker with { Frame = AtOutputRate(marker.Frame - Start) })],
            TrackNames = IsFuMa ? [.. FuMa.Letters[..Format.Channels].Select(letter => $"{letter}")]
                : Options.Layout == ExportLayout.Ambix ? AmbisonicReader.TrackNames(Order)
                : Options.Layout.TrackNames,
        };
    }

    public ISampleWriter CreateWriter(Stream stream) => Container switch
    {
        ExportContainer.Caf => new CafWriter(stream, Format, Metadata()),
        ExportContainer.Flac => new FlacWriter(stream, Format, Metadata()),
        ExportContainer.Opus => new OpusWriter(stream, Format, Metadata()),
        _ => new WaveWriter(stream, Format, Metadata(), isFuMa: IsFuMa),
    };

    private static string Spell(string container) =>
        container == nameof(ExportContainer.Opus) ? container : container.ToUpperInvariant();

    private static AmbisonicOrder OrderOf(AmbisonicReader input, AmbisonicOrder? wanted) => (input, wanted) switch
    {
        ({ Order: AmbisonicOrder.First }, AmbisonicOrder.Second) => throw new InvalidInputException(
            $"'{input.Paths[0]}' is of first order; for second order, encode its microphone file again."),
        ({ IsAboveSecondOrder: true }, null) => throw new InvalidInputException(
            $"'{input.Paths[0]}' is above second order; choose the order to keep, 1 or 2."),
        _ => wanted ?? input.Order,
    };

    private static (long Start, long Frames) RangeOf(AudioReader input, ExportOptions options)
    {
        double length = (double)input.Frames / input.SampleRate;
        long FrameAt(double seconds) => (long)Math.Round(Math.Min(seconds, length) * input.SampleRate);
        (long start, long end) = (FrameAt(options.FromSeconds), FrameAt(options.ToSeconds ?? length));
        bool isTrimmed = options.FromSeconds > 0 || options.ToSeconds is not null;
        return options.ToSeconds > length + SlackSeconds || (isTrimmed && start >= end)
            ? throw new InvalidInputException(
                Invariant($"'{input.Paths[0]}' is {length:0.###} s long; choose a range within it."))
            : (start, end - start);
    }

    private long AtOutputRate(long frames) =>
        (long)((((Int128)frames * Format.SampleRate) + (_input.SampleRate / 2)) / _input.SampleRate);
}
