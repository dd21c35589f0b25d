using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Mastering;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Formats.Export;

/// <summary>Takes a stretch of a block, which it may change.</summary>
internal delegate void BlockSink(AudioBuffer block, int offset, int frames);

/// <summary>
/// The sound of an export: trimmed, turned, decoded, at its new rate and level, and aligned with the input. It streams,
/// and can be run again with another gain.
/// </summary>
/// <param name="hrtf">For the binaural layout, and else null.</param>
internal sealed class Rendering(AudioReader input, ExportPlan plan, Hrtf? hrtf, CancellationToken cancel)
{
    public const int MaxFrames = 2048;

    private readonly double[][] _decoder = Decoder(plan);

    /// <summary>Of the input, so that no block of output is longer than <see cref="MaxFrames"/>.</summary>
    private readonly int _blockFrames =
        (int)Math.Clamp((MaxFrames - 2L) * input.SampleRate / plan.Format.SampleRate, 1, MaxFrames);

    /// <summary>Whether the input held something that is not sound, which became silence.</summary>
    public bool HasMetInvalidSamples { get; private set; }

    /// <summary>Gives the sink exactly the plan's frames.</summary>
    public void Run(double gainDb, TruePeakLimiter? limiter, BlockSink sink, Action<double> progress)
    {
        long left = plan.Frames;
        BlockSink chain = (block, offset, frames) =>
        {
            frames = (int)Math.Min(frames, left);
            left -= frames;
            sink(block, offset, frames);
        };
        chain = limiter is null ? chain : Limit(limiter, chain);
        chain = plan.Format.SampleRate == input.SampleRate ? chain : Resample(chain);
        chain = hrtf is null ? chain : RenderEars(hrtf, chain);

        var mixer = new GainMatrix(_decoder.Length, Harmonics.Count, glideSamples: 1);
        mixer.JumpTo([.. _decoder.SelectMany(row => row).Select(gain => (float)(gain * Math.Pow(10, gainDb / 20)))]);
        var field = new AudioBuffer(Harmonics.Count, _blockFrames);
        var mixed = new AudioBuffer(Math.Max(_decoder.Length, Harmonics.Count), _blockFrames);

        // Silence follows the input for as long as the stages hold sound back.
        input.Position = plan.Start;
        while (left > 0)
        {
            cancel.ThrowIfCancellationRequested();
            field.Clear();
            input.Read(field, (int)Math.Min(_blockFrames, plan.Start + plan.InputFrames - input.Position));
            HasMetInvalidSamples |= SampleGuard.Clean(field.All);
            mixer.Process(field, mixed, _blockFrames);
            chain(mixed, 0, _blockFrames);
            progress(1 - ((double)left / plan.Frames));
        }
    }

    /// <summary>For each channel, the gains of the input's, with the listener's turn in them.</summary>
    private static double[][] Decoder(ExportPlan plan)
    {
        const int Count = Harmonics.Count;
        double[][] rows = plan.Options.Layout.Decoder(plan.Order, plan.Options.Pattern);
        if (plan.IsFuMa)
        {
            rows = [.. Enumerable.Range(0, rows.Length).Select(FuMa.AcnOf)
                .Select(acn => rows[acn].Select(gain => gain * FuMa.Gain(acn)).ToArray())];
        }

        if (plan.Options.Head == default)
        {
            return rows;
        }

        float[] turn = new float[Count * Count];
        System.Numerics.Quaternion head = plan.Options.Head.ToQuaternion();
        HarmonicRotation.Fill(Rotation.FromQuaternion(head.W, -head.X, -head.Y, -head.Z), turn);
        return [.. rows.Select(row => Enumerable.Range(0, Count)
            .Select(from => row.Select((gain, acn) => gain * turn[(acn * Count) + from]).Sum()).ToArray())];
    }

    /// <summary>Drops what a stage with latency gives before the first frame.</summary>
    private static BlockSink Skip(int latencySamples, BlockSink next) => (block, offset, frames) =>
    {
        int skipped = Math.Min(latencySamples, frames);
        latencySamples -= skipped;
        if (frames > skipped)
        {
            next(block, offset + skipped, frames - skipped);
        }
    };

    private static BlockSink Limit(TruePeakLimiter limiter, BlockSink next)
    {
        next = Skip(limiter.LatencySamples, next);
        return (block, offset, frames) =>
        {
            limiter.Process(block, offset, frames);
            next(block, offset, frames);
        };
    }

    private BlockSink Resample(BlockSink next)
    {
        var converter = new RateConverter(input.SampleRate, plan.Format.SampleRate, plan.Format.Channels, _blockFrames);
        return (block, offset, frames) =>
        {
            if (converter.Process(block, offset, frames) is > 0 and var made)
            {
                next(converter.Output, 0, made);
            }
        };
    }

    /// <summary>It comes first, so its blocks have no offset.</summary>
    private BlockSink RenderEars(Hrtf ears, BlockSink next)
    {
        var renderer = new BinauralRenderer(ears, plan.Order, input.SampleRate);
        var output = new AudioBuffer(2, _blockFrames);
        next = Skip(renderer.LatencySamples, next);
        return (block, _, frames) =>
        {
            renderer.Process(block, output, frames);
            next(output, 0, frames);
        };
    }
}
