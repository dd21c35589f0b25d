using RealtimeEncoder.Plugins.Chains;
using RealtimeEncoder.Plugins.Discovery;
using RealtimeEncoder.Plugins.Supervision;
using RealtimeEncoder.Plugins.Transport;

namespace RealtimeEncoder.Plugins.Scanning;

/// <summary>Finds out what plug-in files hold, each in a process of its own, which it may crash or hang.</summary>
public sealed class PluginScanner
{
    public const double DefaultLimitSeconds = 10;

    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(DefaultLimitSeconds);

    public string CachePath { get; init; } = ScanCache.DefaultPath;

    /// <summary>Whether to load even the files that have not changed.</summary>
    public bool Rescan { get; init; }

    /// <summary>Scans these folders and the standard ones.</summary>
    public IReadOnlyList<ScanResult> Scan(IEnumerable<string> extraFolders, CancellationToken cancellation = default) =>
        ScanFiles(PluginFiles.In([.. extraFolders, .. PluginFiles.StandardFolders()]), cancellation);

    public IReadOnlyList<ScanResult> ScanFiles(IReadOnlyList<string> paths, CancellationToken cancellation = default)
    {
        var cache = new ScanCache(CachePath);
        var results = new ScanResult[paths.Count];
        var parallel = new ParallelOptions
        {
            CancellationToken = cancellation,
            MaxDegreeOfParallelism = Math.Clamp(Environment.ProcessorCount / 2, 2, 4),
        };
        try
        {
            Parallel.For(0, paths.Count, parallel, index => results[index] =
                (Rescan ? null : cache.Find(paths[index])) ?? cache.Add(Probe(paths[index], cancellation)));
        }
        finally
        {
            cache.Save();
        }

        return results;
    }

    private ScanResult Probe(string path, CancellationToken cancellation)
    {
        using var host = new HostProcess();
        try
        {
            HostReply reply = host.Call(
                new HostRequest(HostVerb.Describe) { Entry = new ChainEntry(path) },
                TimeLimit,
                () => cancellation.IsCancellationRequested);
            return new ScanResult(path, reply.Plugins ?? [], reply.Refusal);
        }
        catch (HostLostException loss)
        {
            cancellation.ThrowIfCancellationRequested();
            return new ScanResult(path, [], loss.IsHang
                ? FormattableString.Invariant($"it did not answer within {TimeLimit.TotalSeconds} s")
                : "it crashed while loading");
        }
    }
}
