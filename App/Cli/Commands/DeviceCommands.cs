using System.CommandLine;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>The commands that inspect this computer.</summary>
internal static class DeviceCommands
{
    public static IEnumerable<Command> All => [DevicesCommand.Create(), DoctorCommand.Create()];
}
