using System.CommandLine;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Training.Commands;

namespace RealtimeEncoder.Training;

internal static class Program
{
    public const string Name = "rtenc-train";

    public static Task<int> Main(string[] args)
    {
        CommandRunner.IgnoreLocale();
        return RunAsync(args, Console.Out, Console.Error);
    }

    public static Task<int> RunAsync(string[] args, TextWriter output, TextWriter error) =>
        CommandRunner.RunAsync(Name, CreateRoot, args, output, error);

    public static RootCommand CreateRoot()
    {
        var root = new RootCommand("Trains, adapts and exports the model that rtenc encodes with.")
        {
            TrainCommand.Train(),
            TrainCommand.Finetune(),
            ExportCommand.Create(),
        };
        Examples.ShowInHelp(root);
        return root.WithExamples("rtenc-train train runs/mine --audio speech");
    }
}
