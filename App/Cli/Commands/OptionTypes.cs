using System.CommandLine;
using System.Globalization;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>Options whose wrong values are refused in a sentence that says what would be right.</summary>
internal static class OptionTypes
{
    /// <summary>One of a few words, of which the first is the default unless another is named.</summary>
    public static Option<string> Choice(string name, string description, string[] words, string? standard = null)
    {
        var option = new Option<string>(name)
        {
            Description = description,
            HelpName = string.Join('|', words),
            DefaultValueFactory = _ => standard ?? words[0],
        };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && !words.Contains(token.Value, StringComparer.OrdinalIgnoreCase))
            {
                result.AddError($"{name} takes {string.Join(", ", words[..^1])} or {words[^1]}, not '{token.Value}'");
            }
        });
        return option;
    }

    /// <summary>
    /// A <see cref="Choice"/> among the members of an enumeration, to be read with <see cref="Member"/>.
    /// </summary>
    public static Option<string> Choice<T>(string name, string description, T standard)
        where T : struct, Enum => Choice(name, description, [.. Enum.GetValues<T>().Select(Word)], Word(standard));

    public static T Member<T>(this ParseResult parsed, Option<string> choice)
        where T : struct, Enum => Enum.Parse<T>(parsed.GetRequiredValue(choice), ignoreCase: true);

    public static bool Is(this ParseResult parsed, Option<string> choice, string word) =>
        word.Equals(parsed.GetValue(choice), StringComparison.OrdinalIgnoreCase);

    public static bool Has(this ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    public static string Word<T>(T member)
        where T : struct, Enum => member.ToString().ToLowerInvariant();

    /// <summary>A number in a range. A decimal comma is read as a point, never as a separator of thousands.</summary>
    public static Option<double?> Number(string name, string helpName, string description, double min, double max) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                string pointed = text.Replace(',', '.');
                if (double.TryParse(pointed, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                    && value >= min && value <= max)
                {
                    return value;
                }

                result.AddError($"{name} takes a number from {min} to {max}, not '{text}'");
                return null;
            },
        };

    public static Option<int?> Integer(string name, string helpName, string description) => new(name)
    {
        Description = description,
        HelpName = helpName,
        CustomParser = result =>
        {
            if (int.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out int value))
            {
                return value;
            }

            result.AddError($"{name} takes a whole number, not '{result.Tokens[0].Value}'");
            return null;
        },
    };

    /// <summary>Reads a list such as "1,2,5-7". Null if the option is not given.</summary>
    public static int[]? Channels(this ParseResult parsed, Option<string?> option)
    {
        const int MaxChannel = 4096;
        if (parsed.GetValue(option) is not { } text)
        {
            return null;
        }

        int Channel(string word) => int.TryParse(word, CultureInfo.InvariantCulture, out int channel) &&
            channel is >= 1 and <= MaxChannel ? channel : throw Refusal();
        InvalidInputException Refusal() =>
            new($"'{text}' is not a list of channels; count from 1, as in {option.Name} 1,2,5,6,8 or 3-7.");

        return
        [
            .. text.Split(',').SelectMany(item => item.Split('-').Select(Channel).ToArray() switch
            {
                [int only] => [only],
                [int first, int last] when first <= last => Enumerable.Range(first, last - first + 1),
                _ => throw Refusal(),
            }),
        ];
    }

    public static void AddAll(this Command command, params IEnumerable<Option> options)
    {
        foreach (Option option in options)
        {
            command.Add(option);
        }
    }
}
