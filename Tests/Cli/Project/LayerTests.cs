using System.Text.RegularExpressions;

namespace RealtimeEncoder.Tests.Project;

public sealed partial class LayerTests
{
    public static TheoryData<string> Projects => [.. ReferenceTests.ProjectFolders];

    /// <summary>At every depth, so the folders within a folder are held to it too.</summary>
    [Theory]
    [MemberData(nameof(Projects))]
    public void NoFoldersUseEachOtherInACircle(string project)
    {
        (string Namespace, string Text)[] files =
        [
            .. from file in Repository.SourcesIn(project)
               where Path.GetExtension(file) is ".cs" or ".axaml"
               let text = File.ReadAllText(file)
               select (OwnNamespace().Match(text).Groups[1].Value, text),
        ];
        HashSet<string> namespaces = [.. files.Select(file => file.Namespace)];

        Assert.Contains(namespaces, name => name.Length > 0);
        string circle = Circle(
            from file in files
            from Match used in UsedNamespace().Matches(file.Text)
            where namespaces.Contains(used.Groups[1].Value)
            select (file.Namespace, used.Groups[1].Value));
        Assert.True(circle is null, circle);
    }

    [Fact]
    public void ACircleIsFoundAlsoThroughAnInnerFolder()
    {
        (string, string)[] uses = [("P.A.Inner", "P.B"), ("P.B", "P.C"), ("P.A", "P.A.Inner"), ("P.A.Inner", "P.A")];

        Assert.Null(Circle(uses));
        Assert.Equal("P.A → P.B → P.C → P.A", Circle([.. uses, ("P.C", "P.A")]));
    }

    /// <summary>A use counts between the two sibling folders at which the namespaces part.</summary>
    private static string Circle(IEnumerable<(string From, string To)> uses)
    {
        ILookup<string, string> edges = (
            from use in uses
            let parts = (From: use.From.Split('.'), To: use.To.Split('.'))
            let depth = parts.From.AsSpan().CommonPrefixLength(parts.To) + 1
            where depth <= Math.Min(parts.From.Length, parts.To.Length)
            select (From: string.Join('.', parts.From[..depth]), To: string.Join('.', parts.To[..depth])))
            .Distinct().ToLookup(edge => edge.From, edge => edge.To);
        HashSet<string> cleared = [];

        string Follow(string[] path) =>
            path.IndexOf(path[^1]) is var first && first < path.Length - 1 ? string.Join(" → ", path[first..])
            : !cleared.Add(path[^1]) ? null
            : edges[path[^1]].Select(next => Follow([.. path, next])).FirstOrDefault(circle => circle is not null);

        return edges.Select(folder => Follow([folder.Key])).FirstOrDefault(circle => circle is not null);
    }

    [GeneratedRegex(@"(?:^namespace |x:Class="")([\w.]+?)(?:;|\.\w+"")", RegexOptions.Multiline)]
    private static partial Regex OwnNamespace();

    [GeneratedRegex(@"\busing[ :](?:static )?(RealtimeEncoder[\w.]*?)(?:(?<=static .*)\.\w+)?[;""]")]
    private static partial Regex UsedNamespace();
}
