using System.Collections.Concurrent;
using System.Text.Json;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Plugins.Discovery;

namespace RealtimeEncoder.Plugins.Scanning;

/// <summary>
/// What earlier scans found, each valid while its library keeps its size and date. It only saves time, so a cache that
/// cannot be read or written is done without.
/// </summary>
internal sealed class ScanCache
{
    private const int Version = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly string _path;
    private readonly ConcurrentDictionary<string, Item> _items = [];
    private bool _hasChanged;

    public ScanCache(string path)
    {
        _path = path;
        try
        {
            if (JsonSerializer.Deserialize<Contents>(File.ReadAllBytes(path), Json) is { Version: Version } contents)
            {
                foreach (Item item in contents.Items.OfType<Item>())
                {
                    _items[item.Result.Path] = item;
                }
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException)
        {
            _items.Clear();
        }
    }

    public static string DefaultPath => Path.Combine(
        OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData)
        : Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } folder ? folder
        : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache"),
        "RealtimeEncoder",
        "plugins.json");

    public ScanResult? Find(string path) =>
        _items.TryGetValue(path, out Item? item) && item.Stamp == StampOf(path) ? item.Result : null;

    public ScanResult Add(ScanResult result)
    {
        _items[result.Path] = new Item(StampOf(result.Path), result);
        _hasChanged = true;
        return result;
    }

    public void Save()
    {
        try
        {
            if (_hasChanged)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(_path)!);
                Item[] present = [.. _items.Values.Where(item => Path.Exists(item.Result.Path))];
                OutputFile.WriteText(
                    _path, JsonSerializer.Serialize(new Contents(Version, present), Json), force: true);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidInputException)
        {
            // The next scan takes longer.
        }
    }

    private static string StampOf(string path) =>
        new FileInfo(RealPath.Of(PluginFiles.BinaryOf(path))) is { Exists: true } library
            ? FormattableString.Invariant($"{library.Length} {library.LastWriteTimeUtc:O}")
            : "";

    private sealed record Contents(int Version, Item[] Items);

    private sealed record Item(string Stamp, ScanResult Result);
}
