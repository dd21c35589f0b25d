using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>Where the four files of a take are, whether or not they exist.</summary>
public sealed record TakeFiles(string Folder, string Name)
{
    private const string JsonEnding = ".json";
    private const string AmbixEnding = "_ambix.wav";
    private const string MicsEnding = "_mics.wav";
    private const string BinauralEnding = "_binaural.wav";
    private const string ResponsesEnding = "_responses.sofa";

    private static readonly string[] Endings = [JsonEnding, AmbixEnding, MicsEnding, BinauralEnding, ResponsesEnding];

    public string Json => Path.Combine(Folder, Name + JsonEnding);

    public string Ambix => Path.Combine(Folder, Name + AmbixEnding);

    public string Mics => Path.Combine(Folder, Name + MicsEnding);

    public string Binaural => Path.Combine(Folder, Name + BinauralEnding);

    /// <summary>A fifth file, which only a take from a rig with measured responses has.</summary>
    public string Responses => Path.Combine(Folder, Name + ResponsesEnding);

    /// <summary>The three audio files.</summary>
    public IEnumerable<string> Audio() => [Mics, Ambix, Binaural];

    /// <summary>Whether a file is named like one of a take's three.</summary>
    public static bool IsAudio(string path) =>
        IsRendering(path) || path.EndsWith(MicsEnding, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a file is named like one that was made from microphones.</summary>
    public static bool IsRendering(string path) =>
        path.EndsWith(AmbixEnding, StringComparison.OrdinalIgnoreCase) ||
        path.EndsWith(BinauralEnding, StringComparison.OrdinalIgnoreCase);

    /// <summary>The take that a path names, by one of its files or with no ending. Null if there is none.</summary>
    public static TakeFiles? Find(string path)
    {
        string name = Path.GetFileName(path);
        string ending = Endings.FirstOrDefault(e => name.EndsWith(e, StringComparison.OrdinalIgnoreCase)) ?? "";
        var take = new TakeFiles(Path.GetDirectoryName(path) ?? "", name[..^ending.Length]);
        return File.Exists(take.Json) && take.Audio().Any(File.Exists) ? take : null;
    }

    /// <summary>Refuses an output that would replace any take's microphones, JSON or responses.</summary>
    public static void RefuseToReplaceOriginal(string output)
    {
        if (File.Exists(output) && RealPath.Of(output) is var real && Find(real) is { } take
            && new[] { take.Mics, take.Json, take.Responses }.Where(File.Exists).Any(own => RealPath.SameFile(real, own)))
        {
            throw new InvalidInputException(
                $"The output '{output}' is part of a take, and cannot be made again; choose another name.");
        }
    }

    /// <summary>The takes in a folder, by name.</summary>
    public static IReadOnlyList<TakeFiles> In(string folder) => Directory.Exists(folder)
        ? [.. Directory.EnumerateFiles(folder, "*" + JsonEnding).Order(StringComparer.Ordinal).Select(Find)
            .OfType<TakeFiles>()]
        : [];
}
