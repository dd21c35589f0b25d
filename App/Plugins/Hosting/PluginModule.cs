using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Plugins.Discovery;
using RealtimeEncoder.Plugins.Native;
using RealtimeEncoder.Plugins.Vst2;
using RealtimeEncoder.Plugins.Vst3;

namespace RealtimeEncoder.Plugins.Hosting;

/// <summary>
/// Loads plug-in libraries. They stay loaded until the host process ends, since many leave threads and timers behind
/// that would run into unmapped code.
/// </summary>
internal static class PluginModule
{
    private static readonly Dictionary<string, IReadOnlyList<PluginClass>> Loaded = [];

    /// <summary>The plug-ins in a file or bundle: at least one.</summary>
    public static IReadOnlyList<PluginClass> Load(string path)
    {
        if (!Loaded.TryGetValue(path, out IReadOnlyList<PluginClass>? classes))
        {
            nint library = LoadLibrary(PluginFiles.BinaryOf(path));
            classes = PluginFiles.IsVst3(path)
                ? Vst3Module.ListEffects(library)
                : [new PluginClass(PluginFiles.NameOf(path), () => new Vst2Plugin(library, PluginFiles.NameOf(path)))];
            Loaded[path] = classes;
        }

        return classes.Count > 0 ? classes : throw new InvalidInputException("it holds no audio plug-in");
    }

    /// <summary>The plug-in of that name in a file that holds several, or else the first.</summary>
    public static PluginClass Load(string path, string? name)
    {
        IReadOnlyList<PluginClass> classes = Load(path);
        return name is null || classes.Count == 1
            ? classes[0]
            : classes.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw new InvalidInputException(
                    $"it holds no \"{name}\"; choose one of {string.Join(", ", classes.Select(each => each.Name))}");
    }

    private static nint LoadLibrary(string binary)
    {
        if (!File.Exists(binary))
        {
            throw new InvalidInputException($"it has no build for {RuntimeInformation.RuntimeIdentifier}");
        }

        try
        {
            return NativeLibrary.Load(binary);
        }
        catch (Exception failure) when (failure is DllNotFoundException or BadImageFormatException)
        {
            // The system's own reason is the last line, after advice meant for .NET programmers.
            string reason = failure.Message.Trim().Split('\n')[^1].Replace(binary + ": ", "").TrimEnd('.', ' ');
            throw new InvalidInputException($"the system cannot load it ({reason})", failure);
        }
    }
}
