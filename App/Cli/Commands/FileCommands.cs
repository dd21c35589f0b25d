using System.CommandLine;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>The commands for rigs, calibration and export.</summary>
internal static class FileCommands
{
    public static IEnumerable<Command> All =>
        [RigCommand.CreateList(), RigCommand.Create(), CalibrateCommand.Create(), ExportCommand.Create()];
}
