using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using static RealtimeEncoder.Tests.Audio.AudioSamples;

namespace RealtimeEncoder.Tests.Audio;

public sealed class SeveralFilesTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void MonoFilesAreChannelsInTheOrderGiven()
    {
        using AudioReader reader =
            AudioReader.Open([Mono("b.wav", 0.25f), Mono("a.wav", 0.5f), Mono("c.wav", 0.75f, 2)]);
        Assert.Equal([0.25f, 0.5f, 0.75f, 0.25f, 0.5f, 0.75f, 0.25f, 0.5f, 0], reader.ReadAll());
        Assert.Equal(["b.wav", "a.wav", "c.wav"], reader.Metadata.TrackNames);
        Assert.Contains("padded", Assert.Single(reader.Warnings));
    }

    [Fact]
    public void SelectionPicksAndReordersChannels()
    {
        AudioReader wide = Open(Wave(new AudioFormat(48000, 4), [1, 2, 3, 4, 5, 6, 7, 8]));
        Assert.Contains("no channel 5", Assert.Throws<InvalidInputException>(() => wide.Select([4])).Message);
        Assert.Equal([4f, 1, 8, 5], wide.Select([3, 0]).ReadAll());
    }

    [Theory]
    [InlineData("b.wav", 3, 44100, 10, "sample rates")]
    [InlineData("b.wav", 50_000, 48000, 10, "lengths")]
    [InlineData("b.wav", 3, 48000, 11, "start times")]
    [InlineData("a.wav", 3, 48000, 10, "twice")]
    public void FilesOfDifferentRecordingsAreRefused(string name, int frames, int rate, long start, string cause)
    {
        string[] paths = [Mono("a.wav", 0), Mono(name, 0, frames, rate, start)];
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => AudioReader.Open(paths)).Message);
    }

    [Theory]
    [InlineData("ZOOM0001_Tr{0}.WAV", "ZOOM0001")]
    [InlineData("12A-T003_{0}.wav", "12A-T003")]
    [InlineData("Take 7.A{0}.wav", "Take 7")]
    [InlineData("yard-{0:00}.flac", "yard")]
    [InlineData("mic{0}.wav", "mic2")]
    public void NumberedSiblingsAreFoundInTrackOrder(string pattern, string name)
    {
        string[] set = [.. Enumerable.Range(1, 11).Select(track => Mono(string.Format(null, pattern, track), 0))];
        Mono("ZOOM0002_Tr1.WAV", 0);
        Mono("12A-T004_1.wav", 0);
        Assert.Equal(set, MonoFileSet.Find(set[1]));
        Assert.Equal(name, MonoFileSet.NameOf(set[1]));
    }

    [Fact]
    public void NumberedTakesAreNotTracks()
    {
        string[] takes = [Mono("Scene-T001.wav", 0), Mono("Scene-T002.wav", 0)];
        Assert.Equal([takes[0]], MonoFileSet.Find(takes[0]));
    }

    private string Mono(string name, float value, int frames = 3, int rate = 48000, long start = 10)
    {
        var metadata = new AudioMetadata { TrackNames = [name], TimeReferenceSamples = start };
        File.WriteAllBytes(
            _folder[name], Wave(new AudioFormat(rate, 1), [.. Enumerable.Repeat(value, frames)], metadata));
        return _folder[name];
    }
}
