using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>Names such as <c>Scene-T001</c>, and <c>Scene-T001-P2</c> for a take that goes on in new files.</summary>
internal static partial class TakeNames
{
    public const string DefaultScene = "Scene";

    /// <summary>At up to four bytes each, this stays below the 255 bytes that file systems allow a name.</summary>
    private const int MaxSceneRunes = 50;

    /// <summary>What Windows and FAT forbid. A card is carried from one system to another.</summary>
    private const string Forbidden = "<>:\"/\\|?*";

    public static string Of(string scene, int take, int part = 1) => string.Create(
        CultureInfo.InvariantCulture, $"{Stem(scene)}-T{take:000}{(part > 1 ? $"-P{part}" : "")}");

    /// <summary>One more than the highest number that any file of the scene has in the folder or its trash.</summary>
    public static int NextNumber(string folder, string scene)
    {
        string prefix = Stem(scene) + "-T";
        int highest = 0;
        string[] folders = [folder, Path.Combine(folder, FolderTree.Trash)];
        foreach (string path in folders.Where(Directory.Exists).SelectMany(Directory.EnumerateFileSystemEntries))
        {
            ReadOnlySpan<char> name = Path.GetFileName(path.AsSpan());
            if (name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
            {
                ReadOnlySpan<char> rest = name[prefix.Length..];
                int digits = rest.IndexOfAnyExceptInRange('0', '9');
                if (digits is > 0 and < 10)
                {
                    highest = Math.Max(highest, int.Parse(rest[..digits], CultureInfo.InvariantCulture));
                }
            }
        }

        return highest + 1;
    }

    private static string Stem(string scene)
    {
        var stem = new StringBuilder();
        foreach (Rune rune in scene.Trim().EnumerateRunes().Take(MaxSceneRunes))
        {
            bool allowed = !Rune.IsControl(rune) && !(rune.IsAscii && Forbidden.Contains((char)rune.Value));
            stem.Append(allowed ? rune.ToString() : "_");
        }

        return stem.Length == 0 ? DefaultScene : SpecialDot().Replace(stem.ToString(), "$1_");
    }

    /// <summary>A dot that would hide the file, or make it one of Windows' devices.</summary>
    [GeneratedRegex(@"^(|con|prn|aux|nul|com\d|lpt\d)\.", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SpecialDot();
}
