using System.Security.Cryptography;
using System.Text;

namespace RealtimeEncoder.Tests;

/// <summary>Slow things that tests make once and share, also between test processes, under artifacts/tests.</summary>
internal static class BuildCache
{
    private static readonly string Root = Path.Combine(Repository.Root, "artifacts", "tests");

    /// <summary>A folder, filled afresh by <paramref name="make"/> if a source changed since the last time.</summary>
    public static string Folder(string name, IEnumerable<string> sources, Action<string> make)
    {
        string folder = Path.Combine(Directory.CreateDirectory(Root).FullName, name);
        string times = string.Concat(sources.Order().Select(file => $"{file} {File.GetLastWriteTimeUtc(file):O}\n"));
        string stamp = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(times)));

        FileStream turn;
        while ((turn = TryLock(folder + ".lock")) is null)
        {
            Thread.Sleep(200);
        }

        using (turn)
        {
            string stampFile = folder + ".stamp";
            if (!File.Exists(stampFile) || File.ReadAllText(stampFile) != stamp || !Directory.Exists(folder))
            {
                File.Delete(stampFile);
                if (Directory.Exists(folder))
                {
                    Directory.Delete(folder, recursive: true);
                }

                make(Directory.CreateDirectory(folder).FullName);
                File.WriteAllText(stampFile, stamp);
            }
        }

        return folder;
    }

    /// <summary>A lock between processes that lasts until it is disposed, or null if another has it.</summary>
    public static FileStream TryLock(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }
}
