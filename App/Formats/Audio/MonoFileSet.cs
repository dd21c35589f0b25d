using System.Globalization;
using System.Text.RegularExpressions;

namespace RealtimeEncoder.Formats.Audio;

/// <summary>
/// Finds the files of a recorder that writes one for each track: X_1.wav, X_Tr1.WAV, X.A1.wav, X-01.flac.
/// </summary>
public static partial class MonoFileSet
{
    /// <summary>The file and its siblings that differ from it only in the track number, in track order.</summary>
    public static IReadOnlyList<string> Find(string path)
    {
        Match own = TrackFile().Match(Path.GetFileName(path));
        if (!own.Success || !File.Exists(path))
        {
            return [path];
        }

        string folder = Path.GetDirectoryName(path) ?? "";
        return
        [
            .. new DirectoryInfo(folder.Length == 0 ? "." : folder).EnumerateFiles()
                .Select(file => TrackFile().Match(file.Name))
                .Where(other => other.Success && Pattern(other) == Pattern(own))
                .OrderBy(other => int.Parse(other.Groups["track"].Value, CultureInfo.InvariantCulture))
                .Select(other => Path.Combine(folder, other.Value)),
        ];
    }

    /// <summary>The name that the set shares: "Scene-T001" for "Scene-T001_Tr3.wav".</summary>
    public static string NameOf(string path) =>
        TrackFile().Match(Path.GetFileName(path)).Groups["name"].Value is { Length: > 0 } name
            ? name
            : Path.GetFileNameWithoutExtension(path);

    private static string Pattern(Match match) => match.Result("${name}${label}/${extension}").ToUpperInvariant();

    [GeneratedRegex(
        @"^(?<name>.*?)(?<label>[-_. ]*(?:(?<![a-z])(?:tr|trk|track|ch|mic|in|a)[-_ ]?)?)"
        + @"(?<![0-9])(?<track>[0-9]{1,2})(?<extension>\.\w+)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TrackFile();
}
