using System.CommandLine;
using RealtimeEncoder.Cli.Commands;

namespace RealtimeEncoder.Cli;

internal static class Program
{
    public static Task<int> Main(string[] args)
    {
        CommandRunner.IgnoreLocale();
        return RunAsync(args, Console.Out, Console.Error);
    }

    public static Task<int> RunAsync(string[] args, TextWriter output, TextWriter error) =>
        CommandRunner.RunAsync(CreateRoot, args, output, error);

    public static RootCommand CreateRoot()
    {
        var root = new RootCommand("Encodes five microphones in any layout to Ambisonics, live or from files.");
        IEnumerable<Command>[] groups =
            [EngineCommands.All, MonitorCommands.All, FileCommands.All, PluginCommands.All, DeviceCommands.All];
        foreach (Command command in groups.SelectMany(group => group))
        {
            root.Subcommands.Add(command);
        }

        Examples.ShowInHelp(root);
        return root.WithExamples("rtenc demo", "rtenc live --help");
    }
}
