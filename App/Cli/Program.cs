using System.CommandLine;
using System.CommandLine.Invocation;
using System.Globalization;
using RealtimeEncoder.Cli.Commands;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Cli;

internal static class Program
{
    public static Task<int> Main(string[] args)
    {
        // "--detail 0.3" means the same in every locale, and so does what is printed.
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        return RunAsync(args, Console.Out, Console.Error);
    }

    /// <summary>Runs one command line, and turns whatever goes wrong into a sentence and an exit code.</summary>
    public static async Task<int> RunAsync(string[] args, TextWriter output, TextWriter error)
    {
        try
        {
            // Response files are off, so that a file name may begin with '@'.
            ParseResult parsed = CreateRoot().Parse(
                args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Action is ParseErrorAction)
            {
                throw new InvalidInputException(Usage.Describe(parsed));
            }

            return await parsed.InvokeAsync(new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,

                // Its time limit would cut off a take that is being closed. Commands use Interruption instead.
                ProcessTerminationTimeout = null,
            });
        }
        catch (Exception failure)
        {
            await error.WriteLineAsync($"rtenc: {Describe(failure)}");
            return failure is InvalidInputException ? ExitCode.BadInput : ExitCode.Failure;
        }
    }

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

    private static string Describe(Exception failure) => failure switch
    {
        OperationCanceledException => "Interrupted before the work was finished.",
        AggregateException or TypeInitializationException when failure.InnerException is { } cause => Describe(cause),
        _ => failure.Message,
    };
}
