using System.Collections.Concurrent;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats;
using RealtimeEncoder.Formats.Ambisonics;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Plugins;

namespace RealtimeEncoder.Engine.Offline;

/// <summary>
/// Sends a file through the <see cref="EncodingPath"/> of the live pipeline, in memory that does not grow with its
/// length. The output is 32-bit float AmbiX of the same rate and length, aligned to the sample.
/// </summary>
public static class FileEncoder
{
    private const int BlockFrames = 2048;

    /// <summary>The output appears whole or not at all.</summary>
    public static EncodeResult Encode(EncodeJob job, IProgress<double>? progress, CancellationToken cancel) =>
        Encode(job, progress, EncoderBank.LoadModel, cancel);

    internal static EncodeResult Encode(
        EncodeJob job, IProgress<double>? progress, NetworkLoader loadNetwork, CancellationToken cancel)
    {
        job.Encoder.Check();
        WaveOutput.CheckName(job.OutputPath, $"{FrontEnd.Says("use 'rtenc export'", "export it")} for CAF or FuMa");
        using AudioReader input = MicrophoneFiles.Open(job);
        var layout = new StftLayout(input.SampleRate);
        if (job.CreatesFolder)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(job.OutputPath))!);
        }

        string?[] sources = [.. input.Paths, .. job.Sources, job.ChainPath, job.Encoder.ModelPath];
        using var output = OutputFile.Create(job.OutputPath, job.Force, sources);
        ConcurrentQueue<string> remarks = [];
        using PluginRack? plugins = job.ChainPath is null ? null : PluginRack.Open(
            job.ChainPath,
            new RackOptions(input.SampleRate, BlockFrames, job.Encoder.Order) { Offline = true },
            notice => remarks.Enqueue(notice.Message));
        using var bank = new EncoderBank(job.Rig.Rig, layout, job.Encoder, loadNetwork)
        {
            HasFixedSteps = true,
        };
        var journal = new Journal();
        using var path = new EncodingPath(job.Rig, bank, job.Encoder, null, plugins?.Bus, journal);

        IReadOnlyList<int>? numbers = job.ImportedInputs ?? job.Tracks ?? job.Inputs;
        var inspector = InputInspector.OfRig(input.Channels, numbers, input.SampleRate, isLive: false);
        var capsules = new CapsuleLog(path.Capsules, journal, numbers);
        Incident[] faults = [];
        string[] warnings = [];
        WaveOutput.Write(output, job.OutputPath, () =>
        {
            WaveWriter writer = CreateWriter(output.Stream, input, job.Encoder.Order);
            Run(input, (inspector, capsules, journal), path, writer, progress, cancel);
            faults = [.. journal.Between(0, input.Frames).Where(incident => CapsuleLog.Writes(incident.Kind))];
            writer.Finish();
            plugins?.Refresh();
            warnings =
            [
                .. input.Warnings,
                .. InputFault.Among([.. faults, .. inspector.Incidents()], input.SampleRate, job.Rig.HighPassHz)
                    .Select(fault => fault.Describe(NoticeWording.Neutral)),
                .. remarks,
                .. Warnings(path, (double)input.Frames / input.SampleRate),
            ];
        });
        return new EncodeResult(input.Frames, input.SampleRate, path.Compute?.Name, warnings)
        {
            Files = [.. Enumerable.Range(0, input.Channels).Select(input.PathOf)],
            Parts = input.Parts,
            CapsuleIncidents = faults,
        };
    }

    private static WaveWriter CreateWriter(Stream output, AudioReader input, AmbisonicOrder order) => new(
        output,
        new AudioFormat(input.SampleRate, order.Channels()),
        input.Metadata with { Originator = Software.NameAndVersion, TrackNames = AmbisonicReader.TrackNames(order) });

    private static void Run(
        AudioReader input,
        (InputInspector Inputs, CapsuleLog Capsules, Journal Journal) watch,
        EncodingPath path,
        WaveWriter writer,
        IProgress<double>? progress,
        CancellationToken cancel)
    {
        var microphones = new AudioBuffer(input.Channels, BlockFrames);
        var field = new AudioBuffer(Harmonics.MaxCount, BlockFrames);
        for (long position = 0; writer.Frames < input.Frames; position += BlockFrames)
        {
            cancel.ThrowIfCancellationRequested();
            microphones.Clear();
            watch.Inputs.Process(microphones, input.Read(microphones, BlockFrames));
            path.Process(microphones, field, BlockFrames);
            watch.Capsules.Follow();
            watch.Journal.Tidy(keepFrom: 0);

            int early = (int)Math.Clamp(path.LatencySamples - position, 0, BlockFrames);
            writer.Write(field, early, (int)Math.Min(BlockFrames - early, input.Frames - writer.Frames));
            progress?.Report((double)writer.Frames / input.Frames);
        }
    }

    private static IEnumerable<string> Warnings(EncodingPath path, double seconds)
    {
        if (path.HasMetInvalidSamples)
        {
            yield return "Some samples were NaN, infinite or absurdly large, and were encoded as silence.";
        }

        if (path.LeavesThirdOrderUnsteered)
        {
            yield return new ThirdOrderUnsteered().Describe(NoticeWording.Neutral);
        }

        if (path.Fallback is ( > 0 and var share, var failure))
        {
            string cause = failure?.TrimEnd('.') ?? "it gave no result";
            yield return share < 0.5
                ? $"The linear encoder stood in for {share * seconds:0.00} s ({cause})."
                : throw new InvalidOperationException(FrontEnd.Says(
                    $"The network failed ({cause}); try --compute cpu, or --encoder linear.",
                    $"The neural encoder failed ({cause}); set Compute to CPU, or choose Linear."));
        }
    }
}
