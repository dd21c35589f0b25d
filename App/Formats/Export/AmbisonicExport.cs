using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Formats.Ambisonics;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Sofa;
using RealtimeEncoder.Formats.Storage;
using static System.FormattableString;

namespace RealtimeEncoder.Formats.Export;

/// <summary>
/// Delivers a take or a file of Ambisonics, in memory that does not grow with its length. The output appears whole or
/// not at all, and its extension chooses the <see cref="ExportContainer"/>.
/// </summary>
public static class AmbisonicExport
{
    /// <summary>Measuring takes about this share of the time, where a loudness is asked for.</summary>
    private const double MeasuringShare = 0.7;

    public static ExportResult Run(
        string inputPath,
        string outputPath,
        ExportOptions options,
        IProgress<double>? progress = null,
        CancellationToken cancel = default)
    {
        ExportContainer container = ExportPlan.ContainerOf(outputPath);
        bool isBinaural = options.Layout == ExportLayout.Binaural;
        using AmbisonicReader input = isBinaural
            ? AmbisonicReader.OpenForHeadphones(inputPath, options.Convention)
            : AmbisonicReader.Open(inputPath, options.Convention);
        var plan = new ExportPlan(input, container, options);
        Hrtf? hrtf = !isBinaural ? null : options.SofaPath is { } sofa ? SofaFile.Load(sofa, input.Warn) : Hrtf.Kemar;
        using var output =
            OutputFile.Create(outputPath, options.Force, [.. input.Paths, options.SofaPath ?? inputPath]);

        var rendering = new Rendering(input, plan, hrtf, cancel);
        LoudnessFit? fit = options.LoudnessLufs is { } lufs ? new LoudnessFit(rendering, plan, lufs) : null;
        fit?.Run(done => progress?.Report(MeasuringShare * done));
        double measured = fit is null ? 0 : MeasuringShare;
        string[] clipping =
            Write(output.Stream, plan, rendering, fit, done => progress?.Report(double.Lerp(measured, 1, done)));
        output.Commit();

        string[] invalid = rendering.HasMetInvalidSamples
            ? [$"'{inputPath}' has samples that are NaN or infinite, which became silence."]
            : [];
        return new ExportResult(
            fit is null ? plan.Description : $"{plan.Description} {fit.Description}",
            [.. input.Warnings, .. invalid, .. fit?.Warnings() ?? [], .. clipping]);
    }

    /// <summary>Returns a warning if samples have clipped.</summary>
    private static string[] Write(
        Stream stream, ExportPlan plan, Rendering rendering, LoudnessFit? fit, Action<double> progress)
    {
        int channels = plan.Format.Channels;
        ISampleWriter writer = plan.CreateWriter(stream);
        using var owned = writer as IDisposable;
        Dither? dither = plan.Format.Samples == SampleFormat.Pcm16 ? new Dither() : null;
        float[] interleaved = new float[Rendering.MaxFrames * channels];
        float peak = 0;
        void Store(AudioBuffer block, int offset, int frames)
        {
            Span<float> samples = interleaved.AsSpan(0, frames * channels);
            for (int channel = 0; channel < channels; channel++)
            {
                ReadOnlySpan<float> source = block[channel].Slice(offset, frames);
                for (int frame = 0; frame < source.Length; frame++)
                {
                    samples[(frame * channels) + channel] = source[frame];
                }
            }

            peak = Math.Max(peak, Math.Abs(TensorPrimitives.MaxMagnitude<float>(samples)));
            dither?.Add(samples);
            writer.Write(samples);
        }

        rendering.Run(fit?.GainDb ?? plan.Options.GainDb, fit?.CreateLimiter(), Store, progress);
        writer.Finish();

        double safeGainDb = Math.Floor(10 * (plan.Options.GainDb - (20 * Math.Log10(peak)))) / 10;
        return writer.ClippedSamples == 0 || peak <= 1 ? [] :
        [
            Invariant($"{writer.ClippedSamples} samples beyond full scale are clipped; a gain of {safeGainDb:0.0} dB ")
                + "avoids that, and so does a WAV file of floats.",
        ];
    }
}
