using System.Globalization;
using System.Text.RegularExpressions;

namespace RealtimeEncoder.Formats.Storage;

/// <summary>Where the files of a take, or of one of its parts, are, whether or not they exist.</summary>
public sealed partial record TakeFiles(string Folder, string Name)
{
    private const string JsonEnding = ".json";
    private const string AmbixEnding = "_ambix.wav";
    private const string MicsEnding = "_mics.wav";
    private const string BinauralEnding = "_binaural.wav";
    private const string ExtraEnding = "_extra.wav";
    private const string ResponsesEnding = "_responses.sofa";

    private static readonly string[] Endings =
        [JsonEnding, AmbixEnding, MicsEnding, BinauralEnding, ExtraEnding, ResponsesEnding];

    public string Json => Path.Combine(Folder, Name + JsonEnding);

    public string Ambix => Path.Combine(Folder, Name + AmbixEnding);

    public string Mics => Path.Combine(Folder, Name + MicsEnding);

    public string Binaural => Path.Combine(Folder, Name + BinauralEnding);

    /// <summary>The tracks that are not the rig's. Only some takes have them.</summary>
    public string Extra => Path.Combine(Folder, Name + ExtraEnding);

    /// <summary>The take's own copy of its rig's measured responses, if the rig has any.</summary>
    public string Responses => Path.Combine(Folder, Name + ResponsesEnding);

    /// <summary>Which part of its take this is, from 1.</summary>
    public int PartNumber => Numbering().Match(Name).Groups["part"] is { Success: true } part
        ? int.Parse(part.ValueSpan, CultureInfo.InvariantCulture)
        : 1;

    /// <summary>Whether the name is one that the recorder gives, such as Scene-T001 or Scene-T001-P2.</summary>
    public bool IsNumbered => Numbering().IsMatch(Name);

    /// <summary>Whether a file is named like one of a take's audio files.</summary>
    public static bool IsAudio(string path) => EndingOf(path) is not ("" or JsonEnding or ResponsesEnding);

    /// <summary>Whether a file is named like one that was made from microphones.</summary>
    public static bool IsRendering(string path) => EndingOf(path) is AmbixEnding or BinauralEnding;

    /// <summary>The take that a path would belong to, by one of its files or with no ending.</summary>
    public static TakeFiles Named(string path) =>
        new(Path.GetDirectoryName(path) ?? "", Path.GetFileName(path)[..^EndingOf(path).Length]);

    /// <summary>The take or part that a path names. Null if there is none.</summary>
    public static TakeFiles? Find(string path) =>
        Named(path) is var take && File.Exists(take.Json) && take.Audio().Any(File.Exists) ? take : null;

    /// <summary>The take of which a file is a later encoding, as Scene-T001_v2_ambix.wav is. Else null.</summary>
    public static TakeFiles? FindOfVersion(string path) =>
        EndingOf(path) == AmbixEnding && Named(path) is var named && VersionSuffix().IsMatch(named.Name)
            ? Find((named with { Name = VersionSuffix().Replace(named.Name, "") }).Json)
            : null;

    /// <summary>Every part of every take in a folder, by name.</summary>
    public static IReadOnlyList<TakeFiles> In(string folder) =>
        [.. FolderTree.FilesIn(folder).Where(path => EndingOf(path) == JsonEnding).Select(Find).OfType<TakeFiles>()];

    /// <summary>The takes in a folder, each by the first of its parts that is there.</summary>
    public static IReadOnlyList<TakeFiles> WholeTakesIn(string folder) =>
        [.. In(folder).GroupBy(part => part.Part(1)).Select(parts => parts.MinBy(part => part.PartNumber)!)];

    /// <summary>The three audio files that every take has, and that of its extra tracks if there is one.</summary>
    public IEnumerable<string> Audio() => File.Exists(Extra) ? [Mics, Ambix, Binaural, Extra] : [Mics, Ambix, Binaural];

    /// <summary>Another part of the same take.</summary>
    public TakeFiles Part(int number)
    {
        string first = PartNumber > 1 ? Name[..Name.LastIndexOf('-')] : Name;
        return this with { Name = number > 1 ? FormattableString.Invariant($"{first}-P{number}") : first };
    }

    /// <summary>The parts of this take of which any file is there, in order.</summary>
    public IReadOnlyList<TakeFiles> Parts()
    {
        TakeFiles first = Part(1);
        return
        [
            .. FolderTree.FilesIn(Folder)
                .Where(path => Path.GetFileName(path).StartsWith(first.Name, StringComparison.Ordinal))
                .Where(path => EndingOf(path).Length > 0)
                .Select(path => this with { Name = Named(path).Name })
                .Where(part => part.Part(1) == first)
                .Append(this).Distinct().OrderBy(part => part.PartNumber),
        ];
    }

    /// <summary>The AmbiX file as recorded is version 1, and each later encoding of the whole take adds one.</summary>
    public string AmbixOf(int version) =>
        version == 1 ? Ambix : (this with { Name = FormattableString.Invariant($"{Part(1).Name}_v{version}") }).Ambix;

    public int CountVersions() =>
        Enumerable.Range(1, int.MaxValue - 1).First(version => !File.Exists(AmbixOf(version + 1)));

    private static string EndingOf(string path) =>
        Array.Find(Endings, ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase)) ?? "";

    [GeneratedRegex("-T[0-9]{3,9}(?:-P(?<part>[0-9]{1,6}))?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Numbering();

    [GeneratedRegex("_v[0-9]+$")]
    private static partial Regex VersionSuffix();
}
