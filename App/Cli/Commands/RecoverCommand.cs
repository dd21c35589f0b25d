using System.CommandLine;
using RealtimeEncoder.Cli.Options;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Cli.Commands;

internal static class RecoverCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("path")
        {
            Description = "A folder of takes, any file of one take, or a WAV file.",
            DefaultValueFactory = _ => new RecorderSettings().Folder,
        };
        var command = new Command("recover", "Repairs takes that a crash or a power cut left open.") { path };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(path), parsed));
        return command.WithExamples("rtenc recover takes", "rtenc recover takes/Scene-T004.json");
    }

    /// <summary>What cannot be repaired is reported, and does not stop the rest.</summary>
    private static int Run(string path, ParseResult parsed)
    {
        (IReadOnlyList<TakeFiles> takes, List<string> waves) = Find(path);
        int repaired = 0, refused = 0;
        foreach (TakeFiles take in takes)
        {
            if (!Attempt(() => Repair(take)))
            {
                // The audio matters more than its description.
                waves.AddRange(take.Audio().Where(wave => File.Exists(wave) && !TakeRecovery.IsInUse(wave)));
            }
        }

        waves.ForEach(wave => Attempt(() => Repair(wave)));
        if (repaired + refused == 0)
        {
            parsed.Output.WriteLine($"Nothing in '{path}' needs repair.");
        }

        return refused == 0 ? ExitCode.Success : ExitCode.BadInput;

        bool Attempt(Func<string?> repair)
        {
            try
            {
                if (repair() is { } report)
                {
                    parsed.Output.WriteLine(report);
                    repaired++;
                }

                return true;
            }
            catch (InvalidInputException failure)
            {
                parsed.Warn(failure.Message);
                refused++;
                return false;
            }
        }
    }

    /// <summary>In a folder, only files that are named like ours are touched.</summary>
    private static (IReadOnlyList<TakeFiles> Takes, List<string> LooseWaves) Find(string path)
    {
        if (Directory.Exists(path))
        {
            return (TakeFiles.In(path), [.. Directory.EnumerateFiles(path).Order(StringComparer.Ordinal)
                .Where(file => TakeFiles.IsAudio(file) && TakeFiles.Find(file) is null)]);
        }

        return TakeFiles.Find(TakeArgument.Existing(path)) is { } take ? ([take], []) : ([], [path]);
    }

    private static string? Repair(TakeFiles files) => TakeRecovery.Recover(files) is { } take
        ? $"Recovered {Path.Combine(files.Folder, files.Name)} ({(double)take.Frames / take.SampleRate:0.0} s)."
        : null;

    private static string? Repair(string wave)
    {
        if (!WaveRepair.Inspect(wave).IsUnfinished)
        {
            return null;
        }

        TakeRecovery.RefuseIfInUse(wave);
        return $"Repaired {wave} ({WaveRepair.Repair(wave)} samples).";
    }
}
