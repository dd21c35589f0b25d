namespace RealtimeEncoder.Tests.Plugins;

/// <summary>The real program, for Linux or for Windows under Wine, with a scan cache of its own.</summary>
internal sealed class RtencProcess(bool underWine) : IDisposable
{
    public TempFolder Folder { get; } = new();

    /// <summary>Copies the test plug-in for this system. A VST2 name goes without its extension.</summary>
    public string Install(string name) => TestPlugins.Install(
        Folder, Path.HasExtension(name) ? name : name + (underWine ? ".dll" : ".so"), underWine);

    /// <summary>Words that begin with "./" are in <see cref="Folder"/>.</summary>
    public ChildProcess Start(string commandLine, string display = null)
    {
        string[] arguments = [.. commandLine.Split(' ').Select(word =>
            !word.StartsWith("./", StringComparison.Ordinal) ? word
            : underWine ? Wine.PathOf(Folder[word[2..]])
            : Folder[word[2..]])];
        Dictionary<string, string> variables = new() { ["XDG_CACHE_HOME"] = Folder["cache"], ["DISPLAY"] = display };
        return underWine
            ? Wine.Start(display is null ? Wine.PublishedFile("rtenc.exe") : OnItsOwnDesktop(), arguments, variables)
            : new ChildProcess(Path.Combine(AppContext.BaseDirectory, "rtenc"), arguments, variables);
    }

    public (int ExitCode, string Output, string Error) Run(string commandLine)
    {
        using ChildProcess child = Start(commandLine).Finish();
        return (child.ExitCode, child.Output, child.Error);
    }

    public void Dispose() => Folder.Dispose();

    /// <summary>
    /// Wine's usual desktop has no display while other tests keep it open. A program can be given another by its name.
    /// </summary>
    private static string OnItsOwnDesktop()
    {
        const string name = "rtenc-windowed.exe";
        File.Copy(Wine.PublishedFile("rtenc.exe"), Wine.PublishedFile(name), overwrite: true);
        using ChildProcess registry = Wine.Start(
            "reg", ["add", $@"HKCU\Software\Wine\AppDefaults\{name}\Explorer", "/v", "Desktop", "/d", "editors", "/f"]);
        registry.Succeed();
        return Wine.PublishedFile(name);
    }
}
