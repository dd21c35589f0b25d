using System.CommandLine;
using RealtimeEncoder.Cli.Options;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Cli.Commands.Takes;

/// <summary>What can be done to a take after it has been recorded.</summary>
internal static class TakeCommands
{
    private const string Example = "takes/Scene-T001";

    public static Command Create()
    {
        var text = new Argument<string>("text") { Description = "The new note. An empty one removes it." };
        var number = new Argument<int>("number") { Description = "Which marker, from 1, as 'rtenc takes' lists them." };
        var name = new Argument<string>("name") { Description = "Its new name." };
        return new Command("take", "Circles a take, edits its note and markers, or discards it.")
        {
            Edit("circle", "Marks a take as a good one.", "Circled", (take, _) => TakeEdits.SetCircled(take, true)),
            Edit("uncircle", "Takes that mark away.", "Uncircled", (take, _) => TakeEdits.SetCircled(take, false)),
            Edit(
                "note",
                "Replaces a take's note.",
                "Changed the note of",
                (take, parsed) => TakeEdits.SetNote(take, parsed.GetRequiredValue(text)),
                (text, "Aeroplane")),
            Edit(
                "marker",
                "Names one of a take's markers.",
                "Named a marker of",
                (take, parsed) =>
                    TakeEdits.NameMarker(take, parsed.GetRequiredValue(number) - 1, parsed.GetRequiredValue(name)),
                (number, "2"),
                (name, "Door")),
            Edit(
                "discard",
                $"Moves a false take to the folder {FolderTree.Trash} beside it.",
                $"Moved to {FolderTree.Trash}, from where 'rtenc take restore' brings it back:",
                (take, _) => TakeTrash.Discard(take)),
            Edit("restore", "Brings a discarded take back.", "Restored", (take, _) => TakeTrash.Restore(take)),
        }.WithExamples($"rtenc take circle {Example}", $"rtenc take discard {Example}");
    }

    /// <param name="done">Begins the sentence that ends with the take's name.</param>
    private static Command Edit(
        string verb,
        string description,
        string done,
        Action<TakeFiles, ParseResult> edit,
        params (Argument Argument, string Example)[] more)
    {
        var path = new Argument<string>("take") { Description = "The take's name, or any of its files." };
        var command = new Command(verb, description) { path };
        Array.ForEach(more, each => command.Add(each.Argument));
        command.SetAction(parsed =>
        {
            TakeFiles take = Find(parsed.GetRequiredValue(path), looksInTrash: verb == "restore");
            edit(take, parsed);
            parsed.Output.WriteLine($"{done} {take.Part(1).Name}.");
        });
        return command.WithExamples(string.Join(' ', [$"rtenc take {verb} {Example}", .. more.Select(m => m.Example)]));
    }

    /// <param name="looksInTrash">Whether a discarded take may be named by where it was.</param>
    private static TakeFiles Find(string path, bool looksInTrash)
    {
        var named = TakeFiles.Named(path);
        return (looksInTrash ? TakeFiles.Find((named with { Folder = TakeTrash.In(named.Folder) }).Json) : null)
            ?? TakeFiles.Find(TakeArgument.Existing(path))
            ?? throw new InvalidInputException($"'{path}' is not a take; name one as in {Example}.");
    }
}
