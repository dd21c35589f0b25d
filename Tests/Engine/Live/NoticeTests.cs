using System.Reflection;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Remote;
using RealtimeEncoder.Engine.Timecode;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Timecode;

namespace RealtimeEncoder.Tests.Live;

public sealed class NoticeTests
{
    private static readonly TimecodeStamp Stamp = new(36000.5, new FrameRate(30, IsFractional: true), 7);

    /// <summary>A value for each type of fact, none of which is its type's default.</summary>
    private static readonly object[] Facts =
    [
        "Scene-T001", 3, 4L, 1.5, true, NoticeLevel.Error, NoticeCause.LowDisk, IncidentKind.Wind, Stamp, Stamp.Rate,
        new TimecodeJump(Stamp, Stamp.After(60)), new TakeLength(2.5, 2), new[] { "Boom" }, new Xrun(),
        EngineStage.Encoder,
    ];

    [Fact]
    public void EveryKindReachesTheWindowWithItsFactsAndNamesNoCommand()
    {
        Type[] kinds =
            [.. typeof(Notice).Assembly.GetTypes().Where(type => type.IsSealed && type.IsSubclassOf(typeof(Notice)))];

        Assert.Contains(typeof(TakeSaved), kinds);
        Assert.All(kinds, kind =>
        {
            ConstructorInfo create = Assert.Single(kind.GetConstructors());
            var sent = (Notice)create.Invoke(
                [.. create.GetParameters().Select(fact => Facts.First(fact.ParameterType.IsInstanceOfType))]);
            var pipe = new MemoryStream();
            using var messages = new MessageStream(pipe);

            messages.TryWrite(new NoticeGiven(sent));

            pipe.Position = 0;
            Notice received = Assert.IsType<NoticeGiven>(messages.Read()).Notice;
            Assert.IsType(kind, received);
            Assert.Equivalent(sent, received, strict: true);
            Assert.DoesNotMatch("rtenc|--", received.Describe(NoticeWording.Neutral));
        });
    }
}
