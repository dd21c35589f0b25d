using System.Text.Json.Nodes;
using RealtimeEncoder.Plugins.Discovery;

namespace RealtimeEncoder.Tests.Plugins;

/// <summary>The plug-ins that tests load: our own from Tests/TestPlugin, and Debian's.</summary>
internal static class TestPlugins
{
    // Values of the test plug-in's "Fault".
    public const double NotANumber = 0.25;
    public const double Crash = 0.5;
    public const double Hang = 0.75;
    public const double Stumble = 1;

    private const string Source = "Tests/TestPlugin/TestPlugin.cpp";

    /// <summary>A copy of the test plug-in, whose name chooses its format and quirks.</summary>
    public static string Install(TempFolder folder, string fileName = "Test.vst3", bool forWindows = false)
    {
        if (!File.Exists(folder[fileName]))
        {
            string library = forWindows
                ? NativeCode.ForWindows(Source, "TestPlugin.dll")
                : NativeCode.ForLinux(Source, "TestPlugin.so", "-fvisibility=hidden");
            File.Copy(library, folder[fileName]);
        }

        return fileName;
    }

    public static string Iem(string name) => Installed($"lib{name}.so", "iem-plugin-suite-vst");

    public static string Zam(string name) => Installed(name, "zam-plugins");

    public static JsonObject Entry(string path, params (string Key, double Value)[] parameters) => new()
    {
        ["path"] = path,
        ["parameters"] = new JsonObject(parameters.Select(each => KeyValuePair.Create(each.Key, (JsonNode)each.Value))),
    };

    public static JsonObject With(this JsonObject entry, string key, JsonNode value)
    {
        entry[key] = value;
        return entry;
    }

    /// <summary>Writes a chain file, and returns its path.</summary>
    public static string Chain(TempFolder folder, params JsonObject[] entries)
    {
        var chain = new JsonObject { ["version"] = 1, ["plugins"] = new JsonArray(entries) };
        File.WriteAllText(folder["chain.json"], chain.ToJsonString());
        return folder["chain.json"];
    }

    private static string Installed(string fileName, string debianPackage)
    {
        string path = OperatingSystem.IsLinux() ? PluginFiles.Locate(fileName, "/") : null;
        Needs.That(path is not null, $"{fileName} is not installed (Debian package {debianPackage}).");
        return path;
    }
}
