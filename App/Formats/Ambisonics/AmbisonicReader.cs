using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Recordings;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Ambisonics;

/// <summary>
/// A take or any file of Ambisonics as AmbiX of up to third order. Every command reads Ambisonics through this, so
/// all of them take a file to mean the same.
/// </summary>
public sealed class AmbisonicReader : AudioReader
{
    private readonly AudioReader _all;
    private readonly AudioReader _source;
    private readonly ChannelMap _map;
    private readonly float[] _block;

    private AmbisonicReader(
        AudioReader all, TrackSheet sheet, AmbisonicConvention? chosen, IReadOnlyList<int>? inputs)
    {
        var tracks = HarmonicTracks.Of(all, sheet, inputs, chosen);
        bool isAll = tracks.Channels.SequenceEqual(Enumerable.Range(0, all.Channels));
        AudioReader source = isAll ? all : all.Select(tracks.Channels);
        if (tracks.Convention is not null)
        {
            // They have been sorted by their names, which therefore say nothing more.
            (chosen, source.Metadata) = (tracks.Convention, source.Metadata with { TrackNames = [] });
        }

        var reading = ConventionReading.Of(source, chosen);
        (_all, _source, _map) = (all, source, ChannelMap.For(reading.Convention, source));
        _block = new float[BlockFrames * source.Channels];
        (SampleRate, Channels, Frames) = (source.SampleRate, _map.Order.Channels(), source.Frames);
        (Paths, Parts, Convention) = (source.Paths, source.Parts, AmbisonicConvention.AmbiX);
        Metadata = source.Metadata with { TrackNames = TrackNames(_map.Order), TrackNumbers = [] };

        string[] doubts = [.. reading.Doubts(source)];
        (SourceChannels, SourceConvention, IsInDoubt) = (tracks.Channels, reading.Convention, doubts.Length > 0);
        LeftOut = [.. sheet.Tracks.Where(track => !tracks.Channels.Contains(track.Channel))];
        if (_map.HasStereoPair && chosen is null && doubts.Length > 0)
        {
            // 5.1 and six microphones are far more common than six channels of Ambisonics.
            throw ChannelMap.NotAmbisonics(source);
        }

        Warnings = [.. source.Warnings, .. doubts, .. _map.Remarks];
    }

    public AmbisonicOrder Order => _map.Order;

    /// <summary>Whether the file has higher orders, which are not read.</summary>
    public bool IsAboveThirdOrder => _map.IsAboveThirdOrder;

    /// <summary>The channels of the recording that it is made from, counted from 0.</summary>
    public IReadOnlyList<int> SourceChannels { get; }

    /// <summary>What those are read as.</summary>
    public AmbisonicConvention SourceConvention { get; }

    /// <summary>Whether the file's header, names or levels speak against that. A warning says how.</summary>
    public bool IsInDoubt { get; }

    /// <summary>The recording's other tracks.</summary>
    public IReadOnlyList<Track> LeftOut { get; }

    /// <summary>What a workstation shows beside each channel of AmbiX.</summary>
    public static IReadOnlyList<string> TrackNames(AmbisonicOrder order) =>
        [.. Enumerable.Range(0, order.Channels()).Select(acn => $"ACN{acn} {FuMa.LetterOf(acn)}")];

    /// <param name="path">An audio file, a take by its name or its JSON, or one version of a take by its file.</param>
    /// <param name="convention">What the user says the file is. Null goes by what the file says.</param>
    /// <param name="inputs">Its Ambisonic channels, from 1. Null goes by the tracks' names.</param>
    public static AmbisonicReader Open(
        string path, AmbisonicConvention? convention, IReadOnlyList<int>? inputs = null) =>
        (AmbisonicReader)Combine([path], OpenSource, opened =>
        {
            AmbisonicReader reader = Of(opened[0], TrackSheet.Of(opened[0]), convention, inputs);
            if (inputs is null && reader.LeftOut.Any(track => track.Role != TrackRole.Extra))
            {
                reader.Warn($"By their names, {TrackSheet.List(reader.LeftOut)} of '{path}' are no part of its "
                    + $"Ambisonics; if that is wrong, choose the channels with {Remedies.Inputs}.");
            }

            return reader;
        });

    /// <summary>The Ambisonics among the tracks of a recording, which the result then owns.</summary>
    public static AmbisonicReader Of(
        AudioReader recording, TrackSheet sheet, AmbisonicConvention? convention, IReadOnlyList<int>? inputs) =>
        new(recording, sheet, convention, inputs);

    /// <summary>The same as an ordinary opening, at a rate that the ears' filters have.</summary>
    public static AmbisonicReader OpenForHeadphones(
        string path, AmbisonicConvention? convention, IReadOnlyList<int>? inputs = null)
    {
        AmbisonicReader reader = Open(path, convention, inputs);
        if (reader.SampleRate is < StftLayout.MinSampleRate or > StftLayout.MaxSampleRate)
        {
            reader.Dispose();
            throw new InvalidInputException($"'{path}' has a rate of {reader.SampleRate} Hz; "
                + $"resample it to between {StftLayout.MinSampleRate} and {StftLayout.MaxSampleRate} Hz.");
        }

        if (reader.IsAboveThirdOrder)
        {
            reader.Warn($"Only the first three orders of the {reader._source.Channels} channels are rendered.");
        }

        return reader;
    }

    /// <summary>The <see cref="LeftOut"/> tracks, which last as long as this reader. Null if there are none.</summary>
    public AudioReader? OpenLeftOut() => LeftOut.Count > 0 ? _all.Select([.. LeftOut.Select(t => t.Channel)]) : null;

    public override void Dispose() => _source.Dispose();

    protected override void ReadFrames(long firstFrame, Span<float> interleaved)
    {
        _source.Position = firstFrame;
        if (_map.IsIdentity)
        {
            _source.Read(interleaved);
            return;
        }

        Span<float> block = _block.AsSpan(0, interleaved.Length / Channels * _source.Channels);
        _source.Read(block);
        _map.Apply(block, interleaved);
    }

    private static AudioReader OpenSource(string path)
    {
        if (TakeStore.Find(path) is { } take)
        {
            return TakeAudio.OpenAmbisonics(take, path);
        }

        AudioReader reader = RecordedInput.SetOf(path).Open();
        if (reader.Parts > 1)
        {
            reader.Warn($"'{path}' is one of {reader.Parts} parts of a recording, which are joined from "
                + $"{Path.GetFileName(reader.Paths[0])} on; to have it alone, copy it to another folder.");
        }

        return reader;
    }
}
