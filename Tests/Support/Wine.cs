using System.Reflection;

namespace RealtimeEncoder.Tests;

/// <summary>
/// The Windows build of rtenc, run in a private Wine prefix with no display. On Windows it runs as it is, but only with
/// <c>RTENC_TEST_NATIVE=1</c>, because the tests then register their ASIO driver for the whole computer.
/// </summary>
internal static class Wine
{
    private static readonly string[] SourceFolders =
    [
        "Dsp", "Inference/Runtime", "App/Formats", "App/Devices", "App/Plugins", "App/Engine", "App/CommandLine",
        "App/Cli", "Presets", "Tests/Support", "Tests/Devices", "Tests/Windows",
    ];

    private static readonly Lazy<string> Prefix = new(Boot);
    private static readonly Lazy<string> Published = new(Publish);

    public static bool IsNative { get; } =
        OperatingSystem.IsWindows() && Environment.GetEnvironmentVariable("RTENC_TEST_NATIVE") == "1";

    /// <summary>Starts the self-contained win-x64 rtenc, which is published anew when its sources change.</summary>
    public static ChildProcess Rtenc(
        IEnumerable<string> arguments, IReadOnlyDictionary<string, string> environment = null) =>
        Start(PublishedFile("rtenc.exe"), arguments, environment);

    /// <summary>A file of the win-x64 build of Tests/Windows, which includes rtenc.</summary>
    public static string PublishedFile(string name)
    {
        Require();
        return Path.Combine(Published.Value, name);
    }

    /// <summary>Starts any Windows program, such as "reg".</summary>
    public static ChildProcess Start(
        string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string> environment = null)
    {
        Require();
        if (IsNative)
        {
            return new ChildProcess(program, arguments, environment);
        }

        Dictionary<string, string> variables = Variables(Prefix.Value);
        StartServer(variables);
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
        {
            variables[name] = value;
        }

        return new ChildProcess("wine", [program, .. arguments], variables);
    }

    /// <summary>How a Windows program names a file of this machine.</summary>
    public static string PathOf(string path) =>
        IsNative ? Path.GetFullPath(path) : "Z:" + Path.GetFullPath(path).Replace('/', '\\');

    public static void Require()
    {
        Needs.That(OperatingSystem.IsLinux() || IsNative, "This test needs Linux, or RTENC_TEST_NATIVE=1 on Windows.");
        if (!IsNative)
        {
            Needs.Program("wine", "wine");
        }
    }

    private static Dictionary<string, string> Variables(string prefix) => new()
    {
        ["WINEPREFIX"] = prefix,
        ["WINEDEBUG"] = "-all",
        ["WINEDLLOVERRIDES"] = "mshtml,winemenubuilder.exe=",
        ["DISPLAY"] = null,
        ["DOTNET_ROOT"] = null,
    };

    /// <summary>
    /// The prefix is kept outside the checkout, since it links to the root folder and would send any tool that
    /// searches the checkout through the whole disk.
    /// </summary>
    private static string Boot()
    {
        const string Note = "prefix.txt";
        string folder = BuildCache.Folder("wine", [], folder => File.WriteAllText(
            Path.Combine(folder, Note), Directory.CreateTempSubdirectory("rtenc-wine-").FullName));
        return Directory.CreateDirectory(File.ReadAllText(Path.Combine(folder, Note))).FullName;
    }

    /// <summary>
    /// Wine's background programs inherit the pipes of whichever program starts them, and keep them open. So they are
    /// started apart, and stay for half a minute after the last program. The first start also fills the prefix,
    /// and lets Wine make windows without showing them where there is no display.
    /// </summary>
    private static void StartServer(Dictionary<string, string> variables)
    {
        const string Script = """
            exec >/dev/null 2>&1
            flock -o "$WINEPREFIX" sh -c '
                if ! grep -qs x11,null "$WINEPREFIX/user.reg"; then
                    WINEDLLOVERRIDES="mscoree,$WINEDLLOVERRIDES" \
                        wine reg add "HKCU\\Software\\Wine\\Drivers" /v Graphics /d x11,null /f
                    wineserver -w
                fi
                if wineserver -p30; then WINEDLLOVERRIDES="mscoree,$WINEDLLOVERRIDES" wineboot; fi'
            """;
        using var boot = new ChildProcess("sh", ["-c", Script], variables);
        boot.Succeed(limitSeconds: 600);
    }

    /// <summary>In the tests' own configuration the libraries are built already, so only programs are new.</summary>
    private static string Publish() => BuildCache.Folder("win-x64", Sources(), folder =>
    {
        string configuration = typeof(Wine).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>().Configuration;
        using var publish = new ChildProcess(
            "dotnet",
            ["publish", "Tests/Windows", "-r", "win-x64", "-p:SelfContained=true", "-o", folder, "-m:1",
                "-c", configuration, "-p:RunAnalyzers=false", "-p:PublishReadyToRun=false"],
            new Dictionary<string, string> { ["DOTNET_TieredPGO"] = "0" }, // Profiling slows so short a build.
            Repository.Root);
        publish.Succeed(limitSeconds: 900);

        // Wine loads the runtime at its preferred address below 2 GB, where the JIT compiler gives up optimising.
        if (!IsNative)
        {
            PortableExecutable.Rebase(Path.Combine(folder, "coreclr.dll"), 0x6FF8_0000_0000);
        }
    });

    private static IEnumerable<string> Sources() => SourceFolders
        .SelectMany(Repository.SourcesIn)
        .Concat(((string[])[".", "App", "Tests"])
            .SelectMany(folder => Directory.EnumerateFiles(Path.Combine(Repository.Root, folder), "Directory.*")));
}
