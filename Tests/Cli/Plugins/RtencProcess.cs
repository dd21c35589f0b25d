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
            ? Wine.Rtenc(arguments, variables)
            : new ChildProcess(Path.Combine(AppContext.BaseDirectory, "rtenc"), arguments, variables);
    }

    public (int ExitCode, string Output, string Error) Run(string commandLine)
    {
        using ChildProcess child = Start(commandLine).Finish();
        return (child.ExitCode, child.Output, child.Error);
    }

    public void Dispose() => Folder.Dispose();
}
