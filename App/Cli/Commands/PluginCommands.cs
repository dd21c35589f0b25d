using System.CommandLine;
using RealtimeEncoder.Engine.Plugins.Hosting;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>The commands that find and host plug-ins.</summary>
internal static class PluginCommands
{
    public static IEnumerable<Command> All => [Host()];

    private static Command Host()
    {
        var pipe = new Argument<string>("pipe");
        var command = new Command(PluginHost.Command, "Runs plug-ins for another rtenc.") { pipe };
        command.Hidden = true;
        command.SetAction(parsed => PluginHost.Run(parsed.GetRequiredValue(pipe)));
        return command;
    }
}
