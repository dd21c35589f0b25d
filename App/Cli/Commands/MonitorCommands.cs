using System.CommandLine;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>The commands that render for headphones and serve the window.</summary>
internal static class MonitorCommands
{
    public static IEnumerable<Command> All => [BinauralCommand.Create(), ServeCommand.Create()];
}
