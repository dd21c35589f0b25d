using Avalonia.Headless.XUnit;
using RealtimeEncoder.Desktop.Takes;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Tests;

public sealed class ExportTests
{
    [AvaloniaFact]
    public async Task ATrimmedTakeIsDeliveredAsSurroundAndThenAllAsOpus()
    {
        using var profile = new TestProfile();
        using User user = await User.AtAsync(profile);
        await user.RecordAsync(0.8);
        await user.Click("Takes");
        await user.Choose("Export format", "5.1 WAV");
        ExportModel export = user.Shell.Takes.Jobs.Export;
        (export.From, export.To, export.Loudness) = ("0,1", "0:00.7", "loud");
        await user.Reads("The loudness 'loud' is not a number");
        export.Loudness = "−23";
        await user.Reads("from 0.1 s, to 0.7 s, -23 LUFS");

        user.NextPath = profile["surround.wav"];
        await user.Click("Export…");
        await user.Reads("surround.wav");
        using (var surround = AudioReader.Open(user.NextPath))
        {
            Assert.Equal((6, 0x3Fu, 28_800), (surround.Channels, surround.ChannelMask, surround.Frames));
        }

        user.NextPath = profile["delivery"];
        await user.Choose("Export format", "AmbiX Opus");
        await user.Choose("Takes to export", "Circled takes");
        await user.Click("Export…");
        await user.Reads("is circled");
        await user.Choose("Takes to export", "All takes");
        await user.Click("Export…");
        await user.Until(() => File.Exists(profile["delivery/Scene-T001_v1_ambisonic.opus"]));
    }
}
