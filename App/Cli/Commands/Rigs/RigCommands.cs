using System.CommandLine;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Cli.Commands.Rigs;

/// <summary><c>rtenc rigs</c>, and <c>rtenc rig</c> with the commands below it.</summary>
internal static class RigCommands
{
    public const string Axes = "x is to the front, y to the left and z up; azimuth turns to the left.";

    public static Command Create()
    {
        var command = new Command("rig", "Measures, creates, imports and checks rig files.")
        {
            RigMeasureCommand.Create(), RigNewCommand.Create(), RigImportCommand.Create(), RigCheckCommand.Create(),
        };
        return command.WithExamples(
            "rtenc rig measure --inputs 1-5 --out my-rig.json",
            "rtenc rig new my-rig.json",
            "rtenc rig check my-rig.json --picture my-rig.svg");
    }

    public static Command CreateList()
    {
        var command = new Command("rigs", "Lists the built-in rigs, whose names --rig accepts.");
        command.SetAction(parsed => List(parsed.Output));
        return command.WithExamples("rtenc rigs");
    }

    private static void List(TextWriter output)
    {
        foreach ((string key, RigDocument rig) in RigLibrary.Presets)
        {
            output.WriteParagraph(key, rig.Description ?? rig.Geometry.Name);
        }

        output.WriteLine();
        output.WriteLine(
            "'rtenc rig check NAME' gives the positions; 'rtenc rig measure' finds those of your own rig.");
    }
}
