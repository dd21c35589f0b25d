using System.CommandLine;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>The commands that run the pipeline.</summary>
internal static class EngineCommands
{
    public static IEnumerable<Command> All => [];
}
