using System.Text.RegularExpressions;

namespace RealtimeEncoder.Tests.Project;

/// <summary>The manual points at pages, headings, pictures and code, all of which get renamed.</summary>
public sealed partial class ManualTests
{
    private static readonly string Docs = Path.Combine(Repository.Root, "docs");

    [Fact]
    public void EveryLinkLeadsToAFileAndItsHeading()
    {
        string[] pages = [Path.Combine(Repository.Root, "README.md"), .. Directory.GetFiles(Docs, "*.md")];
        (string Link, bool Works)[] links =
        [
            .. from page in pages
               from Match link in LocalLink().Matches(File.ReadAllText(page))
               let file = link.Groups["file"].Value
               let heading = link.Groups["heading"].Value
               let target = file == "" ? page : Path.Combine(Path.GetDirectoryName(page), file)
               select ($"{Path.GetFileName(page)} {link}",
                   File.Exists(target) && (heading == "" || AnchorsOf(target).Contains(heading))),
        ];

        Assert.NotEmpty(links);
        Assert.Empty(links.Where(link => !link.Works).Select(link => link.Link));
    }

    [Fact]
    public void TheArchitectureNamesOnlyCodeThatExists()
    {
        IEnumerable<string> words = SourceFiles().SelectMany(File.ReadLines)
            .SelectMany(line => Regex.Split(line.Split("//")[0], @"\W+"));
        string[] names = [.. CodeName().Matches(File.ReadAllText(Path.Combine(Docs, "architecture.md")))
            .Select(name => name.Value).Distinct()];

        Assert.Contains("LiveSession", names);
        Assert.Empty(names.Except(words).Except(names.Where(name => Path.Exists(Path.Combine(Repository.Root, name)))));
    }

    [Fact]
    public void TheArchitectureListsEveryNamedThread()
    {
        string page = File.ReadAllText(Path.Combine(Docs, "architecture.md"));
        string[] threads =
        [
            .. from file in SourceFiles()
               where !file.StartsWith(Path.Combine(Repository.Root, "Tests"), StringComparison.Ordinal)
               from line in File.ReadLines(file)
               where ThreadDeclaration().IsMatch(line)
               from Match name in Quoted().Matches(line)
               select name.Value,
        ];

        Assert.Contains("\"Loader\"", threads);
        Assert.All(threads, name => Assert.Contains(name, page));
    }

    private static IEnumerable<string> AnchorsOf(string page) => File.ReadLines(page)
        .Where(line => line.StartsWith('#'))
        .Select(line => NotInAnchor().Replace(line.ToLowerInvariant(), "").Trim().Replace(' ', '-'));

    private static IEnumerable<string> SourceFiles() =>
        from folder in (string[])["App", "Dsp", "Inference", "Tests"]
        from file in Repository.SourcesIn(folder)
        where Path.GetExtension(file) == ".cs"
        select file;

    [GeneratedRegex(@"\]\((?<file>[^:#)]*)(#(?<heading>[^)]+))?\)")]
    private static partial Regex LocalLink();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex NotInAnchor();

    /// <summary>A capitalised word or a path in backticks.</summary>
    [GeneratedRegex(@"(?<=`)[A-Z][a-z][\w/]+(?=`)")]
    private static partial Regex CodeName();

    [GeneratedRegex(@"Name = .*IsBackground|IsBackground.*Name = |(SerialQueue|ApartmentThread)\b.*\(""")]
    private static partial Regex ThreadDeclaration();

    [GeneratedRegex("\"[^\"]+\"")]
    private static partial Regex Quoted();
}
