using System.Text.Json;

namespace RealtimeEncoder.Formats.Text;

/// <summary>The words that a file has for the members of an enumeration, which stay when a member is renamed.</summary>
/// <param name="field">Where the word stands in the file, for messages.</param>
public sealed class Vocabulary<T>(string field, params (string Word, T Member)[] words)
    where T : struct, Enum
{
    /// <summary>For an enumeration that is itself part of a format, whose words are its names in camel case.</summary>
    public Vocabulary(string field)
        : this(field, [.. Enum.GetValues<T>().Select(one => (JsonNamingPolicy.CamelCase.ConvertName($"{one}"), one))])
    {
    }

    public string this[T member] => words.First(pair => EqualityComparer<T>.Default.Equals(pair.Member, member)).Word;

    public T? Find(string word) =>
        words.Where(pair => Spelling.Same(pair.Word, word)).Select(pair => (T?)pair.Member).FirstOrDefault();

    /// <exception cref="JsonException">The word is not one of these.</exception>
    public T Read(string word) =>
        Find(word) ?? throw new JsonException($"{Spelling.Quote(word)} is not known.", field, null, null);
}
