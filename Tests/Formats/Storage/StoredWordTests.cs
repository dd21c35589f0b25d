using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Tests.Storage;

public sealed class StoredWordTests
{
    [Fact]
    public void TheWordsInATakesJsonNeverChange()
    {
        Assert.Equal(
            "open stopped continued deviceLost diskFull writeFailed recovered",
            string.Join(' ', Enum.GetValues<TakeEnd>().Select(end => StoredTake.Ends[end])));
        Assert.Equal(
            "fallback xrun wrongRate diskStall invalidSamples settingChanged pluginFailed clip deadInput "
                + "cracklingInput copiedInput reversedInput loudInput quietInput hum wind timecodeJump encoderFailed "
                + "binauralFailed inspectionFailed shutdown",
            string.Join(' ', Enum.GetValues<IncidentKind>().Select(kind => StoredTake.IncidentKinds[kind])));
    }
}
