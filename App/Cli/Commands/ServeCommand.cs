using System.CommandLine;
using System.Runtime.InteropServices;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Engine.Remote;
using RealtimeEncoder.Formats;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>The engine's process, which <c>rtenc-desktop</c> starts.</summary>
internal static partial class ServeCommand
{
    public static Command Create()
    {
        var profile =
            new Option<string>("--profile") { Description = "The window's settings folder.", Required = true };
        var command = new Command("serve", "Runs the audio engine for rtenc-desktop.") { profile };
        command.Hidden = true;
        command.SetAction(parsed =>
        {
            if (!OperatingSystem.IsWindows())
            {
                // Out of the window's process group, so that Ctrl-C or a closed terminal there does not end a take.
                _ = StartSession();
            }

            FrontEnd.IsWindow = true;
            using var interruption = new Interruption();
            EngineServer.Run(new EnginePipe(parsed.GetRequiredValue(profile)), interruption.Token);
        });
        return command.WithExamples("rtenc serve --profile ~/.config/RealtimeEncoder");
    }

    [LibraryImport("libc", EntryPoint = "setsid")]
    private static partial int StartSession();
}
