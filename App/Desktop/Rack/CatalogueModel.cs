using CommunityToolkit.Mvvm.ComponentModel;
using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Plugins.Discovery;
using RealtimeEncoder.Plugins.Scanning;

namespace RealtimeEncoder.Desktop.Rack;

/// <param name="Problem">Why it is broken.</param>
internal sealed record CatalogueEntry(string Name, string Detail, string Path, string? Problem)
{
    public override string ToString() => Name;
}

/// <summary>The plug-ins that are installed.</summary>
internal sealed partial class CatalogueModel(Profile profile, NoticeBoard notices, IFileDialogs dialogs)
    : ObservableObject
{
    private CatalogueEntry[]? _all;

    [ObservableProperty]
    public partial IReadOnlyList<CatalogueEntry> Entries { get; private set; } = [];

    [ObservableProperty]
    public partial CatalogueEntry? Selected { get; set; }

    [ObservableProperty]
    public partial string? Search { get; set; }

    /// <summary>Why the list is empty.</summary>
    [ObservableProperty]
    public partial string? Placeholder { get; private set; } = "Press Scan to look for plug-ins.";

    /// <summary>Which files are scanned, given the user's own folders.</summary>
    public Func<PluginScanner, IReadOnlyList<string>, IReadOnlyList<ScanResult>> Scan { get; set; } =
        (scanner, folders) => scanner.Scan(folders);

    public bool HasScanned => _all is not null || ScanCommand.IsRunning;

    private static IEnumerable<CatalogueEntry> Describe(ScanResult file) => file.Problem is { } problem
        ? [new(PluginFiles.NameOf(file.Path), "Broken", file.Path, $"It {problem.TrimEnd('.')}.")]
        : file.Plugins.Select(plugin =>
            new CatalogueEntry(plugin.Name, $"{plugin.Vendor} · {file.Format}".TrimStart(' ', '·'), file.Path, null));

    [RelayCommand]
    private async Task ScanAsync()
    {
        (Entries, Placeholder) = ([], "Looking for plug-ins…");
        IReadOnlyList<string> folders = profile.Preferences.PluginFolders;
        var scanner = new PluginScanner { CachePath = Path.Combine(profile.Folder, "plugins.json") };
        IReadOnlyList<ScanResult> found = [];
        await notices.GuardAsync(async () => found = await Task.Run(() => Scan(scanner, folders)));
        _all = [.. found.SelectMany(Describe).OrderBy(entry => entry.Problem is not null)
            .ThenBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase)];
        OnSearchChanged(Search);
    }

    [RelayCommand]
    private async Task AddFolderAsync()
    {
        if (await dialogs.FolderAsync("Choose a folder of plug-ins") is { } folder)
        {
            Preferences before = profile.Preferences;
            profile.Preferences = before with { PluginFolders = [.. before.PluginFolders.Union([folder])] };
            await ScanCommand.ExecuteAsync(null);
        }
    }

    partial void OnSearchChanged(string? value)
    {
        if (_all is not null)
        {
            Entries = [.. _all.Where(entry =>
                $"{entry.Name} {entry.Detail}".Contains(value?.Trim() ?? "", StringComparison.OrdinalIgnoreCase))];
            Placeholder = Entries.Count > 0 ? null
                : _all.Length > 0 ? "No plug-in has that name."
                : "No VST3 or VST2 plug-ins were found. Add the folder that holds yours.";
        }
    }
}
