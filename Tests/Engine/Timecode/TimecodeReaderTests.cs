using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Timecode;
using RealtimeEncoder.Formats.Timecode;

namespace RealtimeEncoder.Tests.Timecode;

public sealed class TimecodeReaderTests
{
    private const int Rate = 48000;

    /// <summary>Five times as close as is promised.</summary>
    private const double ToleranceSeconds = 2e-4;

    /// <summary>
    /// An hour has 108,000 frames at 29.97, less 108 if they are dropped. A fractional rate's frames are 1.001 as long.
    /// </summary>
    [Theory]
    [InlineData("10:00:00:00", 24000 / 1001.0, 48000, "23.976", 36000 * 1.001, "10:00:01:00")]
    [InlineData("10:00:00:00", 24, 44100, "24", 36000, "10:00:01:00")]
    [InlineData("23:59:59:20", 25, 96000, "25", 86399.8, "00:00:00:20")]
    [InlineData("10:00:00:00", 30000 / 1001.0, 48000, "29.97", 36000 * 1.001, "10:00:01:00")]
    [InlineData("10:00:59;15", 30000 / 1001.0, 48000, "29.97 DF", ((10 * 107_892) + 1785) * 1.001 / 30, "10:01:00;17")]
    [InlineData("10:00:00:00", 30, 16000, "30", 36000, "10:00:01:00")]
    [InlineData("10:00:00:00", 30000 / 1001.0, 16000, "29.97", 36000 * 1.001, "10:00:01:00")]
    public void CodeFromLibltcIsReadToTheSample(
        string start, double fps, int sampleRate, string rate, double seconds, string oneSecondOn)
    {
        const int Late = 333;
        float[] code = LibLtc.Encode(start, fps, sampleRate, 2, userBits: 0x12AB34CD);
        (TimecodeReader reader, StreamHistory history) = Read(code[Late..], sampleRate);

        TimecodeStamp first = reader.At(0)!.Value;

        Assert.Equal((rate, 0x12AB34CDu, false), (first.Rate.ToString(), first.UserBits, first.IsFreeRunning));
        Assert.Equal(seconds + ((double)Late / sampleRate), first.Seconds, ToleranceSeconds);
        Assert.Equal(start, first.Label());
        Assert.Equal(oneSecondOn, reader.At((long)(1.01 * sampleRate) - Late)!.Value.Label());
        Assert.Empty(history.Journal.Between(0, long.MaxValue));
    }

    [Theory]
    [InlineData(-0.02f, 0.001f, 0f)]
    [InlineData(2.5f, 0.05f, 0.1f)]
    public void LevelPolarityNoiseOffsetAndCouplingDoNotMatter(float gain, float noise, float offset)
    {
        float[] code = LibLtc.Encode("01:00:00:00", 25, Rate, 1);
        AudioBuffer hiss = Signals.Noise(1, code.Length, deviation: noise);
        float droop = 0;
        for (int frame = 0; frame < code.Length; frame++)
        {
            // A high-pass filter at 80 Hz.
            droop += 0.0105f * (code[frame] - droop);
            code[frame] = (gain * (code[frame] - droop)) + hiss[0][frame] + offset;
        }

        Assert.Equal(3600, Read(code).Reader.At(0)!.Value.Seconds, ToleranceSeconds);
    }

    [Fact]
    public void NoiseAndSilenceAreNoTimecode() =>
        Assert.Null(Read([.. Signals.Noise(1, 2 * Rate)[0], .. new float[Rate]]).Reader.At(0));

    [Fact]
    public void PulledCableRunsOnAtTheSendersSpeedAndItsReturnIsNoJump()
    {
        // The sender's clock is 200 parts in a million slow, which is 2 ms in the 10 s without it.
        const int SenderRate = 48010;
        float[] code = LibLtc.Encode("01:00:00:00", 25, SenderRate, 17);
        code.AsSpan(6 * Rate, 10 * Rate).Clear();
        (TimecodeReader reader, _) = Read(code);

        TimecodeStamp coasting = reader.At((16 * Rate) - 1)!.Value;

        Assert.True(coasting.IsFreeRunning);
        Assert.Equal(3600 + (16.0 * Rate / SenderRate), coasting.Seconds, ToleranceSeconds);
        Assert.False(reader.At(code.Length)!.Value.IsFreeRunning);
        Assert.Null(reader.NextJump());
    }

    [Fact]
    public void JumpIsReportedWhereItHappensAndLeavesEarlierPositionsAlone()
    {
        (TimecodeReader reader, StreamHistory history) =
            Read([.. LibLtc.Encode("01:00:00:00", 25, Rate, 1), .. LibLtc.Encode("02:00:00:00", 25, Rate, 1)]);

        Assert.Equal(("01:00:00:12", "02:00:00:12"), (reader.At(Rate / 2)?.Label(), reader.At(3 * Rate / 2)?.Label()));
        Assert.Matches("from 01:00:01:0. to 02:00:00:0.", reader.NextJump().ToString());
        Assert.InRange(Assert.Single(history.Journal.Between(0, long.MaxValue)).Frame, Rate - 10, Rate * 1.1);
    }

    [Fact]
    public void DropFrameLabelsRunThroughADayWithoutAGap()
    {
        var rate = new FrameRate(30, IsFractional: true, IsDropFrame: true);

        Assert.Equal(24 * 107_892, rate.FramesPerDay);
        Assert.Equal(["00:00:59;29", "00:01:00;02"], [rate.Label(1799), rate.Label(1800)]);
        Assert.Equal(["00:09:59;29", "00:10:00;00"], [rate.Label(17_981), rate.Label(17_982)]);
        Assert.Equal(["23:59:59;29", "00:00:00;00"], [rate.Label(-1), rate.Label(rate.FramesPerDay)]);
    }

    [Fact]
    public void FollowingTheCodeAllocatesNothing()
    {
        float[] code = LibLtc.Encode("01:00:00:00", 25, Rate, 8);
        (TimecodeReader reader, StreamHistory history) = Read(code[..Rate]);

        // Each call brings a whole frame of the code, so that the measured calls decode some.
        var block = new AudioBuffer(1, Rate / 25);

        Assert.Equal(0, Allocations.Of(() =>
        {
            code.AsSpan((int)history.Auxiliary.End, block.Length).CopyTo(block[0]);
            history.Auxiliary.Write(history.Auxiliary.End, block, block.Length);
            reader.At(history.Auxiliary.End);
        }));
        Assert.False(reader.At(history.Auxiliary.End)!.Value.IsFreeRunning);
    }

    private static (TimecodeReader Reader, StreamHistory History) Read(float[] code, int sampleRate = Rate)
    {
        var history = new StreamHistory(1, AmbisonicOrder.First, sampleRate, ((double)code.Length / sampleRate) + 1, 1);
        var input = new AudioBuffer(1, code.Length);
        code.CopyTo(input[0]);
        history.Auxiliary.Write(0, input, code.Length);
        return (new TimecodeReader(history, 0), history);
    }
}
