using RealtimeEncoder.Cli;

namespace RealtimeEncoder.Tests.Project;

public sealed class CommandListTests
{
    private static readonly string DefaultBackend =
        OperatingSystem.IsWindows() ? "asio" : OperatingSystem.IsMacOS() ? "system" : "jack";

    [Fact]
    public void EveryReleasedCommandAndOptionIsStillThereWithItsDefault() =>
        CommandList.AssertKeepsReleased(Program.Name, Program.CreateRoot(), DefaultBackend);

    [Fact]
    public void EveryAdditionIsRecorded() =>
        CommandList.AssertIsRecorded(Program.Name, Program.CreateRoot(), DefaultBackend);
}
