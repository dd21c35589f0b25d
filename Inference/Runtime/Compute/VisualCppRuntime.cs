using System.Diagnostics;

namespace RealtimeEncoder.Inference.Compute;

/// <summary>
/// ONNX Runtime's Windows library loads with any Visual C++ runtime, but with an old one its first mutex crashes the
/// process. So the version is read from the file beforehand.
/// </summary>
internal static class VisualCppRuntime
{
    private const string Library = "msvcp140.dll";

    private static readonly Version Oldest = new(14, 38);

    /// <summary>What is wrong with the copy that Windows would load, with the remedy, or null.</summary>
    public static string? Problem()
    {
        string? path = Loaded() ?? new[] { AppContext.BaseDirectory, Environment.SystemDirectory }
            .Select(folder => Path.Combine(folder, Library))
            .FirstOrDefault(File.Exists);
        if (path is null)
        {
            return null;
        }

        FileVersionInfo file = FileVersionInfo.GetVersionInfo(path);
        var version = new Version(file.FileMajorPart, file.FileMinorPart);
        return version.Major == 0 || version >= Oldest
            ? null
            : $"The Visual C++ runtime in '{path}' is version {version}, which would crash ONNX Runtime; install the "
                + $"latest Microsoft Visual C++ Redistributable (x64), {Oldest} or later.";
    }

    /// <summary>A driver may have brought its own copy, and a process has only one.</summary>
    private static string? Loaded()
    {
        using var self = Process.GetCurrentProcess();
        return self.Modules.Cast<ProcessModule>()
            .FirstOrDefault(module => module.ModuleName.Equals(Library, StringComparison.OrdinalIgnoreCase))?.FileName;
    }
}
