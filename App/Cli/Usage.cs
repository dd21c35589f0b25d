using System.CommandLine;

namespace RealtimeEncoder.Cli;

internal static class Usage
{
    /// <summary>What is wrong with a command line, and where to read how it should be.</summary>
    public static string Describe(ParseResult parsed)
    {
        // A misspelt word causes the other errors, such as a required option that seems to be missing.
        string cause = parsed.UnmatchedTokens is [string word, ..]
            ? $"'{word}' is not a command, option or argument here"
            : string.Join(' ', parsed.Errors[0].Message.Split((char[])['\r', '\n', '\t', ' '],
                StringSplitOptions.RemoveEmptyEntries)).TrimEnd('.');
        return $"{cause}; see '{Path(parsed.CommandResult.Command)} --help'.";
    }

    private static string Path(Command command) =>
        command.Parents.OfType<Command>().FirstOrDefault() is { } parent
            ? $"{Path(parent)} {command.Name}"
            : CommandRunner.ProgramName;
}
