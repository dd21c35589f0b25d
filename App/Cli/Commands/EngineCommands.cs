using System.CommandLine;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>The commands that run the pipeline.</summary>
internal static class EngineCommands
{
    public static IEnumerable<Command> All =>
    [
        DemoCommand.Create(),
        LiveCommand.Create(),
        EncodeCommand.Create(),
        PlayCommand.Create(),
        RecoverCommand.Create(),
        BenchCommand.Create(),
        EvaluateCommand.Create(),
    ];
}
