using System.CommandLine;
using System.CommandLine.Help;
using System.Text.RegularExpressions;
using Xunit;

namespace RealtimeEncoder.Tests;

/// <summary>
/// Holds a program's command line to two lists in Tests/Released: what has been released, which may never change, and
/// what has been added since. A line is a command, an argument or an option, followed by its terms.
/// </summary>
internal static partial class CommandList
{
    /// <summary>Set to 1, this makes the test write the list of additions anew.</summary>
    private const string RecordVariable = "RTENC_TEST_RECORD";

    private const string Separator = "  ";

    /// <summary>Every released line still holds. An option may have gained choices, and nothing else.</summary>
    /// <param name="systemDefault">A default that depends on the operating system, as the present one has it.</param>
    public static void AssertKeepsReleased(string program, Command root, string systemDefault = "")
    {
        string[] present = Describe(program, root), released = Released(program, systemDefault);
        string[] broken =
        [
            .. released.Where(line => !present.Any(now => Honours(now, line))).Select(line => $"Lost: {line}"),
            .. present.Except(released).Where(line => IsDemandOfAny(line, released)).Select(line => $"Needed: {line}"),
        ];
        Assert.True(broken.Length == 0, $"Scripts written for the release would break.\n{string.Join('\n', broken)}");
    }

    /// <summary>Nothing reaches the command line unless it is meant to stay.</summary>
    public static void AssertIsRecorded(string program, Command root, string systemDefault = "")
    {
        string[] added = [.. Describe(program, root).Except(Released(program, systemDefault))];
        if (Environment.GetEnvironmentVariable(RecordVariable) == "1")
        {
            File.WriteAllText(PathOf(program, "unshipped"), string.Concat(added.Select(line => line + "\n")));
        }

        string[] recorded = File.ReadAllLines(PathOf(program, "unshipped"));
        string[] differences =
        [
            .. added.Except(recorded).Select(line => $"+{line}"),
            .. recorded.Except(added).Select(line => $"-{line}"),
        ];
        Assert.True(
            differences.Length == 0,
            $"Run this test with {RecordVariable}=1 to record these changes.\n{string.Join('\n', differences)}");
    }

    private static string[] Describe(string path, Command command) =>
    [
        .. command.Aliases.Select(alias => Line(path, $"alias={alias}")).Prepend(path),
        .. command.Arguments.Select((argument, index) => Line(
            $"{path} <{index + 1}>",
            argument.Arity.MinimumNumberOfValues > 0 && !argument.HasDefaultValue ? "required" : null,
            argument.Arity.MaximumNumberOfValues > 1 ? "several" : null,
            argument.HasDefaultValue ? DefaultTerm(argument.GetDefaultValue()) : null)),
        .. from option in command.Options
           where option is not (HelpOption or VersionOption)
           from name in option.Aliases.Append(option.Name)
           orderby name
           select Line($"{path} {name}", [.. Terms(option)]),
        .. command.Subcommands.SelectMany(below => Describe($"{path} {below.Name}", below)),
    ];

    private static IEnumerable<string?> Terms(Option option)
    {
        object? standard = option.HasDefaultValue ? option.GetDefaultValue()
            : StatedDefault().Match(option.Description ?? "") is { Success: true } stated ? stated.Groups[1].Value
            : null;
        return
        [
            option.ValueType == typeof(bool) ? "switch" : "value",
            option.Required ? "required" : null,
            option.Arity.MaximumNumberOfValues > 1 ? "several" : null,
            DefaultTerm(standard),
            .. option.HelpName?.Split('|') is { Length: > 1 } words ? words.Select(choice => $"|{choice}") : [],
        ];
    }

    private static string? DefaultTerm(object? value) => value is null or false or Array { Length: 0 }
        ? null
        : FormattableString.Invariant($"default={value}");

    private static string Line(string subject, params string?[] terms) =>
        string.Join(Separator, terms.OfType<string>().Prepend(subject));

    private static bool Honours(string present, string released) =>
        released.Split(Separator).Except(present.Split(Separator)).All(term => term == "required");

    /// <summary>Whether a released command has to be given something that it could do without.</summary>
    private static bool IsDemandOfAny(string line, string[] released) =>
        line.Split(Separator) is [var subject, .. var terms] && terms.Contains("required")
        && released.Contains(subject[..subject.LastIndexOf(' ')])
        && !released.Any(old => old.Split(Separator) is var words && words[0] == subject && words.Contains("required"));

    private static string PathOf(string program, string list) =>
        Path.Combine(Repository.Root, "Tests", "Released", $"{program}.{list}.txt");

    private static string[] Released(string program, string systemDefault) =>
        [.. File.ReadLines(PathOf(program, "shipped")).Select(line => line.Replace("(by system)", systemDefault))];

    /// <summary>A default of one word or number that the help states, and the parser does not know.</summary>
    [GeneratedRegex(@"\[default: ([^\s,\]]+)\]")]
    private static partial Regex StatedDefault();
}
