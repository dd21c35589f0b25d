using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Tests.Commands;

/// <summary>Slips with two takes of a four-microphone rig, whose raw files would pass for first order.</summary>
public sealed class TakeNameTests : EngineCommandTests
{
    public TakeNameTests()
    {
        foreach (TakeFiles take in (TakeFiles[])[new(Folder.Path, "Wood-T001"), new(Folder.Path, "Wood-T002")])
        {
            File.WriteAllText(take.Json, "{}");
            AudioFiles.Write(take.Mics, Signals.Noise(4, 200), 16000);
            AudioFiles.Write(take.Ambix, Signals.Noise(9, 200), 16000);
        }

        AudioFiles.Write(Folder["five.wav"], Signals.Noise(5, 200), 16000);
    }

    [Theory]
    [InlineData("encode ./Wood-T001_mics.wav ./Wood-T002_mics.wav --rig tetra")]
    [InlineData("encode ./five.wav ./Wood-T002_mics.wav --rig tetra --force")]
    [InlineData("binaural ./Wood-T001 ./Wood-T002_mics.wav --force")]
    [InlineData("binaural ./Wood-T001.json ./Wood-T002.json --force")]
    [InlineData("export ./Wood-T001 ./Wood-T002_mics.wav --force")]
    [InlineData("rig new ./Wood-T002.json --from tetra --force")]
    [InlineData("rig import ./five.wav ./Wood-T002.json --force")]
    [InlineData("calibrate ./five.wav --rig tetra --out ./Wood-T002.json --force")]
    [InlineData("evaluate --json ./Wood-T002.json --force")]
    public void NotEvenForceReplacesWhatATakeCannotMakeAgain(string commandLine) =>
        AssertRefused(commandLine, "cannot be made again");

    [Theory]
    [InlineData("binaural ./Wood-T001_mics.wav ./out.wav")]
    [InlineData("export ./Wood-T001_mics.wav ./out.caf")]
    public void MicrophonesAreNeverTakenForAmbisonics(string commandLine) =>
        AssertRefused(commandLine, $"give '{Folder["Wood-T001_ambix.wav"]}'");

    [Theory]
    [InlineData("binaural ./Wood-T02 ./out.wav")]
    [InlineData("export ./wod-t002 ./out.caf")]
    [InlineData("encode ./Wood-T002_ ./out.wav")]
    [InlineData("play ./Wodo-T002")]
    [InlineData("recover ./Wood-002")]
    public void MisspeltTakeIsAnsweredWithTheNearest(string commandLine) =>
        AssertRefused(commandLine, $"did you mean '{Folder["Wood-T002"]}'?");

    [Fact]
    public void SeveralTakesAreNotJoinedSideBySide() =>
        AssertRefused("encode ./Wood-T001_mics.wav ./Wood-T002_mics.wav ./out.wav", "name their folder");
}
