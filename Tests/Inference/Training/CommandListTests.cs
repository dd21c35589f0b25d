using RealtimeEncoder.Training;

namespace RealtimeEncoder.Tests.Training;

public sealed class CommandListTests
{
    [Fact]
    public void EveryReleasedCommandAndOptionIsStillThereWithItsDefault() =>
        CommandList.AssertKeepsReleased(Program.Name, Program.CreateRoot());

    [Fact]
    public void EveryAdditionIsRecorded() => CommandList.AssertIsRecorded(Program.Name, Program.CreateRoot());
}
