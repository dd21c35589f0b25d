using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Formats.Takes;

/// <summary>One part of a take, of which any file is there.</summary>
/// <param name="Stored">Null if its JSON is missing or cannot be read.</param>
/// <param name="Problem">Why not, as a sentence.</param>
public sealed record PartOnDisk(TakeFiles Files, StoredTake? Stored, string? Problem);

/// <summary>A whole take as the <see cref="TakeStore"/> found it: every part, version and other file.</summary>
public sealed class TakeOnDisk
{
    private readonly HashSet<string> _paths;

    /// <param name="paths">All the files that are named as one take's.</param>
    internal TakeOnDisk(IReadOnlyList<string> paths)
    {
        (Paths, _paths) = (paths, new(paths, StringComparer.OrdinalIgnoreCase));
        ILookup<int?, string> byVersion = paths.ToLookup(path => IsLaterVersion(path) ? VersionOf(path) : (int?)null);
        Versions = [1, .. byVersion.Select(files => files.Key).OfType<int>().Order()];
        Parts = [.. byVersion[null].Select(TakeFiles.Named).Distinct().OrderBy(part => part.PartNumber).Select(Read)];

        static int VersionOf(string path) => TakeFiles.NamedVersion(path)!.Value.Version;
    }

    public IReadOnlyList<string> Paths { get; }

    /// <summary>In order.</summary>
    public IReadOnlyList<PartOnDisk> Parts { get; }

    /// <summary>Of the first part that has a JSON, or else of the first.</summary>
    public TakeFiles Files => (Parts.FirstOrDefault(part => Has(part.Files.Json)) ?? Parts[0]).Files;

    /// <summary>The first JSON that can be read, which holds what concerns the whole take.</summary>
    public StoredTake? First => Parts.Select(part => part.Stored).FirstOrDefault(stored => stored is not null);

    /// <summary>Whether it is being recorded, or its recorder was killed.</summary>
    public bool IsOpen => Parts.Any(part => part.Stored is { IsOpen: true });

    /// <summary>False for a take that was imported as Ambisonics.</summary>
    public bool HasMicrophones => First?.Imported?.HasMicrophones ?? true;

    /// <summary>The one that was recorded, which is 1, and the later encodings whose files are there.</summary>
    public IReadOnlyList<int> Versions { get; }

    /// <summary>A number that no version has had.</summary>
    public int NextVersion => 1 + Versions.Concat(First?.Versions?.Select(made => made.Version) ?? []).Max();

    /// <summary>The version that a batch delivers and the window shows: the preferred, or else the newest.</summary>
    public int PreferredOrNewest => First?.PreferredVersion ?? Versions[^1];

    /// <summary>The in and out points in seconds. Null if it has neither.</summary>
    public (double From, double? To)? KeptRange => First is { } first && (first.InFrame ?? first.OutFrame) is not null
        ? ((double)(first.InFrame ?? 0) / first.SampleRate, (double?)first.OutFrame / first.SampleRate)
        : null;

    /// <summary>Those of one kind, counted from the start of the take.</summary>
    public IEnumerable<StoredIncident> Incidents(IncidentKind kind) =>
        from part in Parts.Select(part => part.Stored).OfType<StoredTake>()
        from incident in part.Incidents
        where StoredTake.IncidentKinds.Find(incident.Kind) == kind
        select incident with { Frame = part.StreamFrame - First!.StreamFrame + incident.Frame };

    /// <summary>The files that its JSONs call for, and that are not there.</summary>
    public IEnumerable<string> Missing => Parts.Where(part => part.Stored is not null)
        .SelectMany(part => Expected(part.Files, part.Stored!))
        .Concat(First?.PreferredVersion is > 1 and int preferred ? [Files.AmbixOf(preferred)] : [])
        .Where(path => !Has(path));

    /// <summary>Whether there is enough of it to tell it from files that merely have such names.</summary>
    internal bool IsTake => Parts.Any(IsOurs);

    /// <summary>The files that one part has besides its JSON, if it is whole.</summary>
    public static IEnumerable<string> Expected(TakeFiles part, StoredTake stored)
    {
        string?[] paths =
        [
            stored.Imported is { HasMicrophones: false } ? null : part.Mics,
            part.Ambix,
            part.Binaural,
            stored.ExtraTracks is [_, ..] ? part.Extra : null,
            stored.Rig?["responses"]?.ToString() == Path.GetFileName(part.Responses) ? part.Responses : null,
        ];
        return paths.OfType<string>();
    }

    public bool Has(string path) => _paths.Contains(path);

    /// <summary>The parts whose JSON is there. Refuses a take that has none, or one that cannot be read.</summary>
    public IReadOnlyList<(TakeFiles Files, StoredTake Stored)> Described() =>
    [
        .. Parts.Where(part => Has(part.Files.Json)).DefaultIfEmpty(Parts[0])
            .Select(part => (part.Files, part.Stored ?? throw new InvalidInputException(part.Problem!))),
    ];

    /// <summary>Whether a part is more than a stray file.</summary>
    public bool IsOurs(PartOnDisk part)
    {
        TakeFiles files = part.Files;
        int audioFiles = new[] { files.Mics, files.Ambix, files.Binaural, files.Extra }.Count(Has);
        return Has(files.Json)
            ? audioFiles > 0 || (files.IsNumbered && (part.Stored is not null || IsEmpty(files.Json)))
            : files.IsNumbered && audioFiles > 1 && Has(files.Mics);

        static bool IsEmpty(string path) => new FileInfo(path) is { Exists: true, Length: 0 };
    }

    /// <summary>A take that was itself named like a version has a JSON of that name.</summary>
    internal static bool IsLaterVersion(string path) =>
        TakeFiles.NamedVersion(path) is not null && !File.Exists(TakeFiles.Named(path).Json);

    private PartOnDisk Read(TakeFiles part)
    {
        try
        {
            return Has(part.Json)
                ? new(part, StoredTake.Read(part.Json), null)
                : new(part, null, $"'{part.Json}' is missing; "
                    + $"{FrontEnd.Says("'rtenc recover'", "Repair, under Takes,")} can make it again from the audio.");
        }
        catch (InvalidInputException failure)
        {
            return new(part, null, failure.Message);
        }
    }
}
