using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Formats.Ambisonics;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Sofa;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Timecode;
using RealtimeEncoder.Formats.Video;

namespace RealtimeEncoder.Formats.Export;

/// <summary>The open files that an export is made from. All but the field are null unless it uses them.</summary>
internal sealed class ExportSources : IDisposable
{
    public ExportSources(string path, ExportOptions options)
    {
        bool isBinaural = options.Layout == ExportLayout.Binaural;
        Field = isBinaural
            ? AmbisonicReader.OpenForHeadphones(path, options.Convention, options.Inputs)
            : AmbisonicReader.Open(path, options.Convention, options.Inputs);
        try
        {
            Hrtf = !isBinaural ? null : options.SofaPath is { } sofa ? SofaFile.Load(sofa, Field.Warn) : Hrtf.Kemar;
            Picture = options.VideoPath is { } video ? Picture.Read(video, Field.Warn) : null;
            HeadLocked = options.HeadLockedPath is { } stereo ? AudioReader.Open(stereo) : null;
            Extras = options.WithExtras ? TakeAudio.OpenExtras(path) ?? Field.OpenLeftOut() : null;
            if (HeadLocked is { Channels: > 2 and var channels })
            {
                throw new InvalidInputException(
                    $"'{options.HeadLockedPath}' has {channels} channels; for head-locked sound give stereo or mono.");
            }

            if (options.WithExtras && Extras is null)
            {
                Field.Warn($"'{path}' has no extra tracks, so none are exported.");
            }
        }
        catch
        {
            Dispose();
            throw;
        }

        string?[] others = [path, options.SofaPath, options.VideoPath];
        Paths = [.. Readers.SelectMany(reader => reader.Paths), .. others.OfType<string>()];
    }

    public AmbisonicReader Field { get; }

    public AudioReader? HeadLocked { get; }

    public AudioReader? Extras { get; }

    public Picture? Picture { get; }

    public Hrtf? Hrtf { get; }

    public IReadOnlyList<string> Paths { get; }

    public IEnumerable<string> Warnings => Readers.SelectMany(reader => reader.Warnings).Distinct();

    private IEnumerable<AudioReader> Readers => new[] { Field, HeadLocked, Extras }.OfType<AudioReader>();

    /// <summary>The options with the take's own in and out points, unless they set the range themselves.</summary>
    public ExportOptions WithKeptRange(string path, ExportOptions options)
    {
        if (options is not { From: null, To: null, VideoPath: null }
            || TakeStore.Find(path)?.KeptRange is not var (from, to))
        {
            return options;
        }

        if (!options.ExpectsKeptRange)
        {
            Field.Warn(FormattableString.Invariant($"The export runs from the take's in point at {from:0.###} s ")
                + FormattableString.Invariant($"to its out point at {to ?? Field.Seconds:0.###} s."));
        }

        return options with { From = from, To = to is { } end ? end : default(TimePoint?) };
    }

    /// <summary>A take has one stamp, so all that is placed by timecode after a jump is out by the jump.</summary>
    public void WarnOfTimecodeJump(string path, Excerpt excerpt)
    {
        IEnumerable<long> jumps =
            TakeStore.Find(path)?.Incidents(IncidentKind.TimecodeJump).Select(jump => jump.Frame) ?? [];
        foreach (long frame in jumps.Where(frame => frame < excerpt.End).Order().Take(1))
        {
            double seconds = (double)frame / Field.SampleRate;
            Field.Warn(FormattableString.Invariant($"The take's timecode jumped at {seconds:0.0} s, so from there on ")
                + "it does not match the camera's; line the sound up by a clap or by ear.");
        }
    }

    public void Dispose()
    {
        foreach (AudioReader reader in Readers)
        {
            reader.Dispose();
        }
    }
}
