using System.CommandLine;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>The commands that find and host plug-ins.</summary>
internal static class PluginCommands
{
    public static IEnumerable<Command> All => [];
}
