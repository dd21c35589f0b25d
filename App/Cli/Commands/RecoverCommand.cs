using System.CommandLine;
using RealtimeEncoder.Cli.Options;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Cli.Commands;

internal sealed class RecoverCommand(ParseResult parsed)
{
    private bool _hasRepaired;
    private bool _hasFailed;

    public static Command Create()
    {
        var path = new Argument<string>("path")
        {
            Description = "A folder with takes in or below it, any file of one take, or a WAV file.",
            DefaultValueFactory = _ => new RecorderSettings().Folder,
        };
        var command = new Command("recover", "Repairs takes that a crash or a power cut left open.") { path };
        command.SetAction(parsed => new RecoverCommand(parsed).Run(parsed.GetRequiredValue(path)));
        return command.WithExamples("rtenc recover takes", "rtenc recover takes/Scene-T004.json");
    }

    /// <summary>What cannot be repaired is reported, and does not stop the rest.</summary>
    private int Run(string path)
    {
        if (Directory.Exists(path))
        {
            foreach (string folder in FolderTree.FoldersFrom(path))
            {
                RepairAllIn(folder);
            }
        }
        else if (TakeFiles.Named(path) is var take && TakeRecovery.IsTake(take))
        {
            take.Parts().Where(TakeRecovery.IsTake).ToList().ForEach(Repair);
        }
        else
        {
            Repair(TakeArgument.Existing(path));
        }

        if (!_hasRepaired && !_hasFailed)
        {
            parsed.Output.WriteLine($"Nothing in '{path}' needs repair.");
        }

        return _hasFailed ? ExitCode.BadInput : ExitCode.Success;
    }

    /// <summary>Only files that are named like ours are touched.</summary>
    private void RepairAllIn(string folder)
    {
        List<TakeFiles> takes = [.. TakeRecovery.TracesIn(folder)];
        takes.ForEach(Repair);
        FolderTree.FilesIn(folder).Where(file => TakeFiles.IsAudio(file) && !takes.Contains(TakeFiles.Named(file)))
            .ToList().ForEach(Repair);
    }

    private void Repair(TakeFiles take) => Attempt(() =>
    {
        if (TakeRecovery.Recover(take) is { } result)
        {
            if (result.Seconds > 0)
            {
                string extent = result.Losses.Count > 0 ? "Saved what remains of" : "Recovered";
                Report($"{extent} {Path.Combine(take.Folder, take.Name)} ({result.Seconds:0.0} s).");
            }

            parsed.Warn([.. result.Repairs, .. result.Losses]);
            _hasFailed |= result.Losses.Count > 0;
        }
    });

    private void Repair(string wave) => Attempt(() =>
    {
        if (TakeRecovery.RepairAlone(wave) is { } frames)
        {
            Report($"Repaired {wave} ({frames} samples).");
        }
    });

    private void Report(string repair)
    {
        parsed.Output.WriteLine(repair);
        _hasRepaired = true;
    }

    private void Attempt(Action repair)
    {
        try
        {
            repair();
        }
        catch (Exception failure) when (failure is InvalidInputException or IOException or UnauthorizedAccessException)
        {
            parsed.Warn(failure.Message);
            _hasFailed = true;
        }
    }
}
