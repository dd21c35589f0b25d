using Avalonia.Controls;
using Avalonia.Platform.Storage;
using RealtimeEncoder.Desktop.Link;

namespace RealtimeEncoder.Desktop.Shell;

internal sealed class SystemFileDialogs(TopLevel window) : IFileDialogs
{
    public async Task<string?> OpenAsync(string title, params string[] extensions) =>
        First(await window.StorageProvider.OpenFilePickerAsync(new FilePickerOpenOptions
        {
            Title = title,
            FileTypeFilter = extensions.Length == 0 ? null : [Kind(extensions), FilePickerFileTypes.All],
        }));

    public async Task<string?> SaveAsync(string title, string suggestedName)
    {
        string extension = Path.GetExtension(suggestedName).TrimStart('.');
        IStorageFile? file = await window.StorageProvider.SaveFilePickerAsync(new FilePickerSaveOptions
        {
            Title = title,
            SuggestedFileName = suggestedName,
            DefaultExtension = extension,
            FileTypeChoices = [Kind(extension)],
            ShowOverwritePrompt = true,
        });
        return file?.TryGetLocalPath();
    }

    public async Task<string?> FolderAsync(string title) =>
        First(await window.StorageProvider.OpenFolderPickerAsync(new FolderPickerOpenOptions { Title = title }));

    private static string? First(IReadOnlyList<IStorageItem> items) =>
        items is [var item, ..] ? item.TryGetLocalPath() : null;

    private static FilePickerFileType Kind(params string[] extensions) =>
        new(string.Join(", ", extensions).ToUpperInvariant())
        {
            Patterns = [.. extensions.SelectMany(ending => new[] { $"*.{ending}", $"*.{ending.ToUpperInvariant()}" })],
        };
}
