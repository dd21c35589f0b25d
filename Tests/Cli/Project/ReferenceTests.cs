using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace RealtimeEncoder.Tests.Project;

public sealed class ReferenceTests
{
    /// <summary>
    /// Each project, and the only ones that it may use, whether it names them or gets them through another.
    /// </summary>
    private static readonly Dictionary<string, string[]> Allowed = new()
    {
        ["Dsp"] = [],
        ["App/Formats"] = ["Dsp"],
        ["Inference/Runtime"] = ["Dsp"],
        ["App/CommandLine"] = ["Dsp", "App/Formats"],
        ["Inference/Training"] = ["Dsp", "App/Formats", "App/CommandLine", "Inference/Runtime"],
        ["App/Devices"] = ["Dsp", "App/Formats"],
        ["App/Plugins"] = ["Dsp", "App/Formats"],
        ["App/Engine"] = ["Dsp", "App/Formats", "App/Devices", "App/Plugins", "Inference/Runtime"],
        ["App/Cli"] = ["Dsp", "App/Formats", "App/CommandLine", "Inference/Runtime", "App/Engine"],
        ["App/Desktop"] = ["Dsp", "App/Formats", "Inference/Runtime", "App/Engine", "App/Cli"],
    };

    /// <summary>The projects of the solution that are not tests, by folder.</summary>
    private static readonly Dictionary<string, XDocument> Projects = File
        .ReadLines(Path.Combine(Repository.Root, "RealtimeEncoder.sln"))
        .SelectMany(line => line.Replace('\\', '/').Split('"'))
        .Where(path => path.EndsWith(".csproj", StringComparison.Ordinal))
        .Where(path => !path.StartsWith("Tests/", StringComparison.Ordinal))
        .ToDictionary(
            path => path[..path.LastIndexOf('/')], path => XDocument.Load(Path.Combine(Repository.Root, path)));

    internal static IEnumerable<string> ProjectFolders => Projects.Keys;

    [Fact]
    public void ReferencesPointOneWay()
    {
        Assert.Subset(Allowed.Keys.ToHashSet(), Projects.Keys.ToHashSet());
        Assert.Contains("App/Engine", References("App/Cli"));
        Assert.All(Projects.Keys, project => Assert.Empty(References(project).Except(Allowed[project])));
    }

    [Fact]
    public void NoProjectCompilesTheSourceOfAnother() =>
        Assert.All(Projects.Keys, project => Assert.Empty(Includes(project, "Compile")));

    [Fact]
    public void OnlyTheTwoLibrariesShowTheirInternalsToMoreThanTests() => Assert.All(
        Directory.GetFiles(AppContext.BaseDirectory, "RealtimeEncoder.*.dll").Select(Assembly.LoadFrom)
            .Where(assembly => assembly.GetName().Name is not ("RealtimeEncoder.Dsp" or "RealtimeEncoder.Inference"))
            .SelectMany(assembly => assembly.GetCustomAttributes<InternalsVisibleToAttribute>()),
        friend => Assert.Matches(@"\.Tests$|^TestSupport$|^Benchmarks$", friend.AssemblyName));

    [Theory]
    [InlineData("torch", "Inference/Training")]
    [InlineData("OnnxRuntime", "Inference/Runtime")]
    [InlineData("Avalonia", "App/Desktop")]
    [InlineData("NAudio.Asio", "App/Devices")]
    public void AHeavyLibraryBelongsToOneProject(string library, string owner) => Assert.Equal(
        [owner],
        Projects.Keys.Where(project => Includes(project, "PackageReference")
            .Any(package => package.Contains(library, StringComparison.OrdinalIgnoreCase))));

    [Fact]
    public void EveryPackageThatIsShippedHasItsNotice()
    {
        string notices = File.ReadAllText(Path.Combine(Repository.Root, "THIRD-PARTY-NOTICES.md"));
        string[] credited = notices.Split('`').Where((_, index) => index % 2 == 1).ToArray();
        JsonNode rtenc = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "rtenc.deps.json")));
        string[] shipped =
        [
            .. from library in rtenc["libraries"].AsObject()
               where (string)library.Value["type"] == "package"
               select library.Key,
            .. Includes("App/Desktop", "PackageReference"),
        ];

        Assert.Contains(shipped, package => package.StartsWith("Google.Protobuf", StringComparison.Ordinal));
        Assert.All(
            shipped, package => Assert.Contains(credited, name => package.StartsWith(name, StringComparison.Ordinal)));
    }

    private static IEnumerable<string> Includes(string project, string item) =>
        Projects[project].Descendants(item).Select(element => (string)element.Attribute("Include"));

    private static IEnumerable<string> References(string project) => Includes(project, "ProjectReference")
        .Select(path => Path.GetDirectoryName(Path.Combine(Repository.Root, project, path)))
        .Select(folder => Path.GetRelativePath(Repository.Root, folder).Replace('\\', '/'));
}
