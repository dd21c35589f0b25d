using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Ambisonics;
using RealtimeEncoder.Formats.Audio;
using static RealtimeEncoder.Tests.Audio.AudioSamples;

namespace RealtimeEncoder.Tests.Ambisonics;

/// <summary>Every file holds noise from the left, which in AmbiX is W = Y, with R = −W/2 and U = −W·√3/2.</summary>
public sealed class AmbisonicReaderTests : IDisposable
{
    private const float Half = 0.70710678f, Root3 = 1.7320508f, Root5 = 2.236068f;

    private static readonly float[] Noise = Signals.Noise(1, 2400)[0].ToArray();
    private static readonly float[] Left = [1, 1, 0, 0, 0, 0, -0.5f, 0, -Root3 / 2];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.wav", "", null, new[] { 1f, 1, 0, 0 }, 4)]
    [InlineData("a.wav", "W Y Z X", null, new[] { 1f, 1, 0, 0 }, 4)]
    [InlineData("a.amb", "", null, new[] { Half, 0, 1, 0 }, 4)]
    [InlineData("a.AMB", "", null, new[] { Half, 0, 1 }, 4)]
    [InlineData("a.amb", "", null, new[] { Half, 0, 1, 0, -0.5f, 0, 0, -1, 0 }, 9)]
    [InlineData("a.wav", "W X Y Z", null, new[] { Half, 0, 1, 0 }, 4)]
    [InlineData("a.wav", "Amb_W Amb_X Amb_Y Amb_Z", null, new[] { Half, 0, 1, 0 }, 4)]
    [InlineData("a.wav", "", AmbisonicConvention.FuMa, new[] { Half, 0, 1, 0 }, 4)]
    [InlineData(
        "a.wav", "", AmbisonicConvention.N3D, new[] { 1, Root3, 0, 0, 0, 0, -Root5 / 2, 0, -Root5 * Root3 / 2 }, 9)]
    public void LeftStaysLeftWithNoWarning(
        string name, string tracks, AmbisonicConvention? chosen, float[] gains, int channels)
    {
        using var reader = AmbisonicReader.Open(Write(name, gains, tracks), chosen);

        Assert.Equal(0, Signals.LargestDifference(Mix(Left[..channels]), reader.ReadAll()), 1e-6);
        Assert.Empty(reader.Warnings);
    }

    [Theory]
    [InlineData("a.wav", "", null, new[] { 1, Root3, 0, 0 }, "--convention n3d")]
    [InlineData("a.wav", "", null, new[] { Half, 0, 1, 0 }, "--convention fuma")]
    [InlineData("a.amb", "", null, new[] { 1f, 1, 0, 0 }, "--convention ambix")]
    [InlineData("a.wav", "", AmbisonicConvention.N3D, new[] { 1f, 1, 0, 0 }, "--convention ambix")]
    [InlineData("a.amb", "W Y Z X", null, new[] { 1f, 1, 0, 0 }, "by its extension it is FuMa")]
    [InlineData("a.wav", "", null, new[] { 0f, 0, 1, 0 }, "too weak to be W")]
    [InlineData("a.wav", "FLU FRD BLD BRU", null, new[] { 1f, 0, 1, 0 }, "loudspeakers or capsules")]
    public void WhatContradictsTheReadingIsNamed(
        string name, string tracks, AmbisonicConvention? chosen, float[] gains, string doubt)
    {
        using var reader = AmbisonicReader.Open(Write(name, gains, tracks), chosen);
        Assert.Contains(doubt, Assert.Single(reader.Warnings));
    }

    [Fact]
    public void LoudspeakerMaskIsWarnedOfUntilTheUserSaysThatItIsAmbix()
    {
        string path = Write("quad.wav", [1, 1, 0, 0], channelMask: 0x33);
        using AmbisonicReader assumed = AmbisonicReader.Open(path, null),
            told = AmbisonicReader.Open(path, AmbisonicConvention.AmbiX);

        Assert.Contains("loudspeakers", Assert.Single(assumed.Warnings));
        Assert.Empty(told.Warnings);
    }

    [Fact]
    public void HeadLockedPairIsMixedInAtTheSides()
    {
        using var reader = AmbisonicReader.Open(Write("video.wav", [1, 1, 0, 0, 0.2f, 0]), null);

        Assert.Equal(0, Signals.LargestDifference(Mix([1.1f, 1.1f, 0, 0]), reader.ReadAll()), 1e-6);
        Assert.Contains("head-locked", Assert.Single(reader.Warnings));
    }

    [Theory]
    [InlineData(0x3F, new[] { 1f, 1, 0, 0, 0, 0 })]
    [InlineData(0, new[] { 1f, 1, 1, 1, 1, 1 })]
    public void SurroundAndSixMicrophonesAreNotTakenForThat(byte channelMask, float[] gains) => Assert.Contains(
        "has 6 channels",
        Assert.Throws<InvalidInputException>(() => AmbisonicReader.Open(Write("a.wav", gains, "", channelMask), null))
            .Message);

    private static float[] Mix(float[] gains) => [.. Noise.SelectMany(sample => gains.Select(gain => gain * sample))];

    private string Write(string name, float[] gains, string tracks = "", byte channelMask = 0)
    {
        var metadata = new AudioMetadata { TrackNames = tracks.Split(' ') };
        byte[] file = Wave(new AudioFormat(48000, gains.Length), Mix(gains), metadata);
        file[file.AsSpan().IndexOf("fmt "u8) + 28] = channelMask;
        File.WriteAllBytes(_folder[name], file);
        return _folder[name];
    }
}
