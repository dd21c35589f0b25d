using System.Globalization;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats;
using RealtimeEncoder.Formats.Text;
using RealtimeEncoder.Plugins.Native;

namespace RealtimeEncoder.Plugins.Hosting;

/// <summary>How a chain file names a parameter.</summary>
internal static class ParameterNames
{
    /// <summary>By its exact name, by its index, or by its name in any case and spacing, in that order.</summary>
    public static int Find(IReadOnlyList<ParameterInfo> parameters, string key)
    {
        int[] settable = [.. Enumerable.Range(0, parameters.Count).Where(index => parameters[index].IsSettable)];
        int[] matches =
        [
            .. settable.Where(index => parameters[index].Name == key),
            .. settable.Where(index => Number(index) == key.Trim()),
            .. settable.Where(index => Spelling.Same(parameters[index].Name, key)),
        ];
        if (matches.Length > 0)
        {
            return matches[0];
        }

        string? meant = Spelling.Nearest(key, settable.Select(index => parameters[index].Name));
        throw new InvalidInputException($"it has no parameter {Spelling.Quote(key)} to set; "
            + (meant is null
                ? FrontEnd.Says("list its parameters with 'rtenc plugins show'", "take it out of the chain file")
                : $"did you mean \"{meant}\"?"));
    }

    /// <summary>The name if it leads back to this parameter, and otherwise the index.</summary>
    public static string KeyOf(IReadOnlyList<ParameterInfo> parameters, int index) =>
        parameters[index].Name is { Length: > 0 } name && Find(parameters, name) == index ? name : Number(index);

    private static string Number(int index) => index.ToString(CultureInfo.InvariantCulture);
}
