namespace RealtimeEncoder.Desktop.Link;

/// <summary>Asks the user for a path. Null means that they cancelled.</summary>
internal interface IFileDialogs
{
    /// <param name="extensions">Without dots. With none, every file is offered.</param>
    Task<string?> OpenAsync(string title, params string[] extensions);

    /// <summary>The user has agreed to replace the file if it exists.</summary>
    Task<string?> SaveAsync(string title, string suggestedName);

    Task<string?> FolderAsync(string title);
}
