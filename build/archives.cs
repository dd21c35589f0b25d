// Builds self-contained archives of rtenc and rtenc-desktop in artifacts/archives:
//   dotnet run build/archives.cs                                  win-x64 and linux-x64
//   dotnet run build/archives.cs -- win-x64 --compute directml    other platforms, or a third provider
#:property PublishAot=false

using System.Diagnostics;
using System.Formats.Tar;
using System.IO.Compression;
using System.Reflection;

int flag = Array.IndexOf(args, "--compute");
string? compute = flag < 0 ? null : args.ElementAtOrDefault(flag + 1);
string[] platforms = flag < 0 ? args : [.. args.Take(flag), .. args.Skip(flag + 2)];
if ((flag >= 0 && compute is not ("cuda" or "directml")) || platforms.Any(platform => platform.StartsWith('-')))
{
    Console.Error.WriteLine("Give platforms such as win-x64, and perhaps --compute cuda or --compute directml.");
    return 2;
}

string root = Path.GetDirectoryName((string)AppContext.GetData("EntryPointFileDirectoryPath")!)!;
string output = Directory.CreateDirectory(Path.Combine(root, "artifacts", "archives")).FullName;
string version = Assembly.GetExecutingAssembly().GetName().Version!.ToString(3);
foreach (string platform in platforms is [] ? ["win-x64", "linux-x64"] : platforms)
{
    string folder = Path.Combine(output, $"rtenc-{version}-{platform}{(compute is null ? "" : $"-{compute}")}");
    if (Directory.Exists(folder))
    {
        Directory.Delete(folder, recursive: true);
    }

    if (!Publish(platform, folder))
    {
        return 1;
    }

    // Without it, Windows would lend ONNX Runtime its own copy, which is too old.
    if (compute == "directml" && !File.Exists(Path.Combine(folder, "DirectML.dll")))
    {
        Console.Error.WriteLine($"The build in {folder} lacks DirectML.dll, so no archive was made.");
        return 1;
    }

    string archive = platform.StartsWith("win-", StringComparison.Ordinal) ? Zip(folder) : Tar(folder);
    Directory.Delete(folder, recursive: true);
    Console.WriteLine($"{archive} ({new FileInfo(archive).Length / 1e6:0} MB)");
}

return 0;

// The window's project references rtenc's, so one folder gets both programs and one copy of the runtime.
bool Publish(string platform, string folder)
{
    using var publish = Process.Start("dotnet",
    [
        "publish", Path.Combine(root, "App", "Desktop"), "-c", "Release", "-r", platform, "-o", folder, "-v", "quiet",
        "--artifacts-path", Path.Combine(root, "artifacts", $"build-{compute ?? "standard"}"),
        "-p:SelfContained=true", "-p:RunAnalyzers=false", $"-p:Compute={compute}",
    ]);
    publish.WaitForExit();
    return publish.ExitCode == 0;
}

static string Zip(string folder)
{
    string archive = folder + ".zip";
    using FileStream file = File.Create(archive);
    ZipFile.CreateFromDirectory(folder, file, CompressionLevel.Optimal, includeBaseDirectory: true);
    return archive;
}

static string Tar(string folder)
{
    string archive = folder + ".tar.gz";
    using var packed = new GZipStream(File.Create(archive), CompressionLevel.Optimal);
    TarFile.CreateFromDirectory(folder, packed, includeBaseDirectory: true);
    return archive;
}
