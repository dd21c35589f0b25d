using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>
/// Moves false takes to a folder inside their own, and back. Nothing here deletes or replaces a file.
/// </summary>
public static class TakeTrash
{
    public static string In(string folder) => Path.Combine(folder, FolderTree.Trash);

    public static bool Holds(TakeFiles take) =>
        Path.GetFileName(FullFolder(take)).Equals(FolderTree.Trash, StringComparison.OrdinalIgnoreCase);

    /// <summary>Returns where the take now is.</summary>
    public static TakeFiles Discard(TakeFiles take) => Holds(take)
        ? throw new InvalidInputException($"{take.Name} is in the trash already; to be rid of it, delete its files.")
        : Move(take, In(take.Folder));

    /// <inheritdoc cref="Discard"/>
    public static TakeFiles Restore(TakeFiles take) => Holds(take)
        ? Move(take, Path.GetDirectoryName(FullFolder(take))!)
        : throw new InvalidInputException($"{take.Name} is not in the trash; name one that has been discarded.");

    private static string FullFolder(TakeFiles take) => Path.GetDirectoryName(Path.GetFullPath(take.Json))!;

    /// <summary>All its parts and later encodings go, or none.</summary>
    private static TakeFiles Move(TakeFiles take, string folder)
    {
        IReadOnlyList<TakeFiles> parts = take.Parts();
        if (parts.Any(part => StoredTake.TryRead(part.Json) is { IsOpen: true } && TakeRecovery.IsInUse(part)))
        {
            throw new InvalidInputException($"{take.Name} is still being recorded; stop it first.");
        }

        (string From, string To)[] moves =
        [
            .. parts.SelectMany(part => part.Audio().Append(part.Responses))
                .Concat(Enumerable.Range(2, take.CountVersions() - 1).Select(take.AmbixOf))
                .Concat(parts.Select(part => part.Json)).Where(File.Exists)
                .Select(path => (path, Path.Combine(folder, Path.GetFileName(path)))),
        ];
        if (moves.FirstOrDefault(move => Path.Exists(move.To)).To is { } taken)
        {
            throw new InvalidInputException($"'{taken}' exists, so {take.Name} is not moved; rename one of the two.");
        }

        Directory.CreateDirectory(folder);
        int done = 0;
        try
        {
            for (; done < moves.Length; done++)
            {
                File.Move(moves[done].From, moves[done].To);
            }
        }
        catch
        {
            Array.ForEach(moves[..done], move => File.Move(move.To, move.From));
            throw;
        }

        return parts[0] with { Folder = folder };
    }
}
