namespace RealtimeEncoder.Tests;

internal static class Repository
{
    /// <summary>The folder that holds the solution.</summary>
    public static string Root { get; } = Find(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>The files in and below one of its folders, without what a build has put there.</summary>
    public static IEnumerable<string> SourcesIn(string folder) =>
        from file in Directory.EnumerateFiles(Path.Combine(Root, folder), "*", SearchOption.AllDirectories)
        where !Path.GetRelativePath(Root, file).Split('/', '\\').Any(part => part is "bin" or "obj")
        select file;

    private static string Find(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "RealtimeEncoder.sln")) ? folder.FullName : Find(folder.Parent);
}
