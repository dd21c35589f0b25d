using System.Globalization;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Ambisonics;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Rigs.Responses;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>The four open files of a take. The three audio files grow and end together.</summary>
internal sealed class TakePart : IDisposable
{
    private readonly Disk _disk;
    private readonly TakeJsonFile _json;
    private readonly List<Stream> _streams = [];
    private readonly List<WaveWriter> _waves = [];

    /// <summary>Creates all the files or none, and replaces nothing.</summary>
    public TakePart(Disk disk, string folder, TakeInfo info, int microphones)
    {
        _disk = disk;
        Files = new TakeFiles(folder, info.Name);
        Info = info with { Rig = info.Rig.WithResponsesCopiedTo(Files.Responses) };
        _json = new TakeJsonFile(disk, Files.Json);
        _json.Create(Info);
        try
        {
            Add(Files.Mics, SampleFormat.Float32, TrackNames.Microphones(microphones));
            Add(Files.Ambix, info.Format, AmbisonicReader.TrackNames(info.Encoder.Order));
            Add(Files.Binaural, info.Format, TrackNames.Binaural);
            if (Info.Rig.Geometry.Responses is { } responses)
            {
                _streams.Add(disk.Create(Files.Responses));
                _streams[^1].Write(ResponseSource.CompactCopy(responses).Span);
            }
        }
        catch
        {
            Dispose();
            foreach (string path in Files.Audio().Append(Files.Responses).Take(_streams.Count).Append(Files.Json))
            {
                File.Delete(path);
            }

            throw;
        }

        int widestFrameBytes = sizeof(float) * Math.Max(microphones, info.Encoder.Order.Channels());
        MaxFrames = (disk.MaxFileBytes(folder) - _waves.Max(wave => wave.LengthBytes)) / widestFrameBytes;
    }

    /// <summary>As it was when the files were created.</summary>
    public TakeInfo Info { get; }

    public TakeFiles Files { get; }

    /// <summary>What all three files hold.</summary>
    public long Frames { get; private set; }

    /// <summary>What the file system lets them hold.</summary>
    public long MaxFrames { get; }

    public long ClippedSamples => _waves[1].ClippedSamples + _waves[2].ClippedSamples;

    /// <summary>The first part of a take with the next free number of its scene.</summary>
    public static TakePart CreateNextTake(Disk disk, string folder, TakeInfo info, int microphones)
    {
        while (true)
        {
            int number = 0;
            try
            {
                Directory.CreateDirectory(folder);
                number = TakeNames.NextNumber(folder, info.Scene);
                info = info with { Take = number, Name = TakeNames.Of(info.Scene, number) };
                return new TakePart(disk, folder, info, microphones);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // Another recorder may have taken the number just now.
                if (number == 0 || TakeNames.NextNumber(folder, info.Scene) == number)
                {
                    throw new InvalidInputException(
                        Disk.IsFull(failure)
                            ? $"The disk that holds '{folder}' is full; make room or record to another folder."
                            : $"No take can be written to '{folder}'; choose a folder that you may write to.",
                        failure);
                }
            }
        }
    }

    public void Write(AudioBuffer microphones, AudioBuffer field, AudioBuffer ears, int frames)
    {
        _waves[0].Write(microphones, 0, frames);
        _waves[1].Write(field, 0, frames);
        _waves[2].Write(ears, 0, frames);
        Frames += frames;
    }

    /// <summary>After this, what has been written survives the death of the process.</summary>
    public void RefreshHeaders()
    {
        foreach (WaveWriter wave in _waves)
        {
            wave.RefreshHeader();
        }
    }

    /// <summary>After this, it survives a power cut too.</summary>
    public void Sync()
    {
        foreach (Stream stream in _streams)
        {
            _disk.Sync(stream);
        }
    }

    public void Describe(TakeInfo info) => _json.Replace(info);

    /// <summary>Closes every file that can be closed, and returns the first failure, if any.</summary>
    public Exception? Finish(TakeInfo info)
    {
        Exception? first = null;
        foreach ((WaveWriter wave, Stream stream) in _waves.Zip(_streams))
        {
            Attempt(() =>
            {
                foreach (Marker marker in info.Cues())
                {
                    wave.AddMarker(marker.Frame, marker.Label);
                }

                wave.Finish(Frames);
                _disk.Sync(stream);
            });
        }

        Attempt(Dispose);
        Attempt(() => Describe(info));
        return first;

        void Attempt(Action step)
        {
            try
            {
                step();
            }
            catch (Exception failure)
            {
                first ??= failure;
            }
        }
    }

    public void Dispose() => _streams.ForEach(stream => stream.Dispose());

    private void Add(string path, SampleFormat format, IReadOnlyList<string> trackNames)
    {
        var metadata = new AudioMetadata
        {
            Originator = Info.Software,
            Scene = Info.Scene,
            Take = Info.Take.ToString(CultureInfo.InvariantCulture),
            Note = Info.Note.Length > 0 ? Info.Note : null,
            Origination = Info.Started.DateTime,
            TimeReferenceSamples = (long)Math.Round(Info.Started.TimeOfDay.TotalSeconds * Info.SampleRate),
            TrackNames = trackNames,
        };
        _streams.Add(_disk.Create(path));
        _waves.Add(new WaveWriter(_streams[^1], new AudioFormat(Info.SampleRate, trackNames.Count, format), metadata));
    }
}
