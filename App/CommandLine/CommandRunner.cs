using System.CommandLine;
using System.Globalization;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.CommandLine;

/// <summary>How rtenc and rtenc-train run a command line.</summary>
public static class CommandRunner
{
    /// <summary>"--detail 0.3" means the same in every locale, and so does what is printed.</summary>
    public static void IgnoreLocale() =>
        CultureInfo.CurrentCulture = CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

    /// <summary>Turns whatever goes wrong into a sentence and an exit code.</summary>
    public static async Task<int> RunAsync(
        string program, Func<RootCommand> root, string[] args, TextWriter output, TextWriter error)
    {
        try
        {
            // Response files are off, so that a file name may begin with '@'.
            ParseResult parsed = root().Parse(
                args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (Usage.FindMistake(program, parsed) is { } mistake)
            {
                throw new InvalidInputException(mistake);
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
        catch (Exception thrown)
        {
            Exception failure = Unwrap(thrown);
            try
            {
                await error.WriteLineAsync($"{program}: {Describe(failure)}");
            }
            catch (IOException)
            {
                // With a full disk under the log, the exit code is all that can be said.
            }

            return failure is InvalidInputException ? ExitCode.BadInput : ExitCode.Failure;
        }
    }

    private static Exception Unwrap(Exception failure) =>
        failure is AggregateException or TypeInitializationException && failure.InnerException is { } cause
            ? Unwrap(cause)
            : failure;

    private static string Describe(Exception failure) =>
        failure is OperationCanceledException ? "Interrupted before the work was finished." : failure.Message;
}
