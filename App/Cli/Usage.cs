using System.CommandLine;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Cli;

internal static class Usage
{
    /// <summary>What is wrong with a command line, and where to read how it should be.</summary>
    public static string Describe(ParseResult parsed)
    {
        // A misspelt word causes the other errors, such as a required option that seems to be missing.
        string? word = parsed.UnmatchedTokens is [string first, ..] ? first : null;
        string cause = word is not null
            ? $"'{word}' is not a command, option or argument here"
            : string.Join(' ', parsed.Errors[0].Message.Split((char[])['\r', '\n', '\t', ' '],
                StringSplitOptions.RemoveEmptyEntries)).TrimEnd('.');
        return $"{cause}; {Remedy(parsed.CommandResult.Command, word)}";
    }

    /// <summary>What a word that a command does not know may have been meant as, or else where to look.</summary>
    public static string Remedy(Command command, string? word)
    {
        IEnumerable<Symbol> known = word?.StartsWith('-') == true ? command.Options : command.Subcommands;
        return word is not null && Spelling.Nearest(word, known.Where(s => !s.Hidden).Select(s => s.Name)) is { } meant
            ? $"did you mean '{meant}'?"
            : $"see '{Path(command)} --help'.";
    }

    private static string Path(Command command) =>
        command.Parents.OfType<Command>().FirstOrDefault() is { } parent
            ? $"{Path(parent)} {command.Name}"
            : CommandRunner.ProgramName;
}
