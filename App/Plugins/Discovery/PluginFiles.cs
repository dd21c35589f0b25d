using System.Runtime.InteropServices;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Plugins.Discovery;

/// <summary>Where plug-ins are on disk. Nothing here loads one.</summary>
public static class PluginFiles
{
    /// <summary>Deep enough for any vendor's folders, and an end to links that lead in a circle.</summary>
    private const int MaxDepth = 6;

    private static readonly string[] Extensions = [".vst3", ".so", ".dll"];

    private static string LibraryExtension => OperatingSystem.IsWindows() ? ".dll" : ".so";

    private static bool IsArm => RuntimeInformation.ProcessArchitecture == Architecture.Arm64;

    /// <summary>A file or a bundle. The user's folder ".vst3" is neither.</summary>
    public static bool IsVst3(string path) =>
        FileNameOf(path) is [_, .. var rest] && rest.EndsWith(".vst3", StringComparison.OrdinalIgnoreCase);

    /// <summary>A file's name without what systems and formats add: "libSceneRotator.so" is "SceneRotator".</summary>
    public static string NameOf(string path)
    {
        string name = FileNameOf(path);
        string? extension = Extensions.FirstOrDefault(each => name.EndsWith(each, StringComparison.OrdinalIgnoreCase));
        name = name[..^(extension?.Length ?? 0)];
        return extension == ".so" && name.Length > 3 && name.StartsWith("lib", StringComparison.Ordinal)
            ? name[3..]
            : name;
    }

    /// <summary>The library to load: the file itself, or the one for this machine in a VST3 bundle.</summary>
    public static string BinaryOf(string path)
    {
        if (!Directory.Exists(path))
        {
            return path;
        }

        (string machine, string extension) = OperatingSystem.IsWindows()
            ? (IsArm ? "arm64-win" : "x86_64-win", ".vst3")
            : (IsArm ? "aarch64-linux" : "x86_64-linux", ".so");
        string folder = Path.Combine(path, "Contents", machine);
        string named = Path.Combine(folder, NameOf(path) + extension);

        // A bundle that has been renamed still has the old name inside.
        return File.Exists(named) ? named
            : Entries(folder).FirstOrDefault(file => file.EndsWith(extension, StringComparison.Ordinal)) ?? named;
    }

    /// <summary>Those in <c>VST3_PATH</c> and <c>VST_PATH</c>, then the user's, then the system's.</summary>
    public static IEnumerable<string> StandardFolders() =>
        [.. Listed("VST3_PATH"), .. Listed("VST_PATH"), .. OperatingSystem.IsWindows() ? OnWindows() : OnLinux()];

    /// <summary>Every plug-in file in or below these folders, once, however many links lead to it.</summary>
    public static IReadOnlyList<string> In(IEnumerable<string> folders) =>
        [.. folders.Select(Path.GetFullPath).SelectMany(folder => Below(folder, MaxDepth)).DistinctBy(RealPath.Of)];

    /// <summary>
    /// The plug-in that a chain file means, or null. One that is not at its path is sought in the standard folders by
    /// the same file name. A bare name also finds the other format, so that a chain can move between systems.
    /// </summary>
    public static string? Locate(string path, string baseFolder)
    {
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string portable = path.Replace('\\', '/');
        portable = portable.StartsWith("~/", StringComparison.Ordinal) ? home + portable[1..] : portable;
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(portable, baseFolder));
        if (File.Exists(full) || (IsVst3(full) && Directory.Exists(full)))
        {
            return full;
        }

        IReadOnlyList<string> installed = In(StandardFolders());
        return installed.FirstOrDefault(file => Spelling.Same(FileNameOf(file), FileNameOf(path)))
            ?? installed.FirstOrDefault(file => path == FileNameOf(path) && Spelling.Same(NameOf(file), NameOf(path)));
    }

    /// <summary>Takes both kinds of separator, since the path may come from another system.</summary>
    private static string FileNameOf(string path) => path.TrimEnd('/', '\\').Split('/', '\\')[^1];

    private static IEnumerable<string> Below(string path, int depth) =>
        IsVst3(path) || (path.EndsWith(LibraryExtension, StringComparison.OrdinalIgnoreCase) && File.Exists(path))
            ? [Path.TrimEndingDirectorySeparator(path)]
            : depth == 0 ? [] : Entries(path).SelectMany(entry => Below(entry, depth - 1));

    private static string[] Entries(string folder)
    {
        try
        {
            return Directory.Exists(folder)
                ? [.. Directory.GetFileSystemEntries(folder).Order(StringComparer.Ordinal)]
                : [];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private static string[] Listed(string variable) => (Environment.GetEnvironmentVariable(variable) ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);

    private static IEnumerable<string> OnWindows() =>
    [
        .. Under(Environment.SpecialFolder.LocalApplicationData, @"Programs\Common\VST3"),
        .. Under(Environment.SpecialFolder.CommonProgramFiles, "VST3", "VST2", @"Steinberg\VST2"),
        .. Under(Environment.SpecialFolder.ProgramFiles, "VSTPlugins", @"Steinberg\VSTPlugins"),
    ];

    private static IEnumerable<string> OnLinux() =>
    [
        .. Under(Environment.SpecialFolder.UserProfile, ".vst3", ".vst", ".lxvst"),
        .. from format in (string[])["vst3", "vst", "lxvst"]
           from library in (string[])["/usr/local/lib", "/usr/lib", "/usr/lib64"]
           select $"{library}/{format}",
    ];

    private static IEnumerable<string> Under(Environment.SpecialFolder root, params string[] names) =>
        Environment.GetFolderPath(root) is { Length: > 0 } folder
            ? names.Select(name => Path.Combine(folder, name))
            : [];
}
