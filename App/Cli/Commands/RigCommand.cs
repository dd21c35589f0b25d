using System.CommandLine;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Rigs.Import;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Cli.Commands;

/// <summary><c>rtenc rigs</c> and <c>rtenc rig new | import | check</c>.</summary>
internal static class RigCommand
{
    private const string Axes = "x is to the front, y to the left and z up; azimuth turns to the left.";

    public static Command CreateList()
    {
        var command = new Command("rigs", "Lists the built-in rigs, whose names --rig accepts.");
        command.SetAction(parsed =>
        {
            TextWriter output = parsed.InvocationConfiguration.Output;
            foreach ((string key, RigDocument rig) in RigLibrary.Presets)
            {
                output.WriteParagraph(key, rig.Description ?? rig.Geometry.Name);
            }

            output.WriteLine();
            output.WriteLine("'rtenc rig check NAME' gives the positions; 'rtenc rig new' describes your own rig.");
        });
        return command.WithExamples("rtenc rigs");
    }

    public static Command Create() =>
        new Command("rig", "Creates, imports and checks rig files.") { CreateNew(), CreateImport(), CreateCheck() }
            .WithExamples("rtenc rig new my-rig.json", "rtenc rig check my-rig.json --picture my-rig.svg");

    private static Command CreateNew()
    {
        var output = new Argument<string>("out") { Description = "The rig file to write." };
        var microphones = new Option<string[]>("--mic")
        {
            Description = "One microphone's coordinates, as in 3,-3,0. Repeat it in the order of the inputs, "
                + "or leave it out to be asked.",
            HelpName = "x,y,z",
        };
        var from = new Option<string>("--from") { Description = "Copies a preset or a rig file.", HelpName = "rig" };
        (var layout, var adjustments, Option<bool> force) = (new LayoutOptions(), new RigAdjustments(), Force());
        var command = new Command("new", $"Writes a rig file from typed coordinates: {Axes}")
        {
            output, microphones, from,
        };
        layout.AddTo(command);
        adjustments.AddTo(command);
        command.Add(force);
        command.SetAction(parsed =>
        {
            (string path, string? original) = (parsed.GetRequiredValue(output), parsed.GetValue(from));
            string[] typed = parsed.GetValue(microphones) ?? [];
            OutputFile.Check(path, parsed.GetValue(force), original is null ? [] : [original]);
            RigDocument rig = (original, typed) switch
            {
                (null, []) => Build(parsed, layout, ReadCoordinates(parsed, layout), "the list", path),
                (null, _) => Build(parsed, layout, string.Join('\n', typed), "--mic", path),
                (_, []) => layout.Copy(parsed, RigLibrary.Load(original)),
                _ => throw new InvalidInputException("--from and --mic both give positions; use one of them."),
            };
            Save(parsed, adjustments.Apply(parsed, rig), path, parsed.GetValue(force));
        });
        return command.WithExamples(
            "rtenc rig new my-rig.json",
            "rtenc rig new my-rig.json --unit cm --mic 3,3,3 --mic 3,-3,-3 --mic -3,3,-3 --mic -3,-3,3 --mic 0,0,0",
            "rtenc rig new hanging.json --from tetra --mounting inverted --high-pass 60");
    }

    private static Command CreateImport()
    {
        var input = new Argument<string>("in") { Description = "CSV, SPARTA or IEM JSON, Acoular XML, or ODAS." };
        var output = new Argument<string>("out") { Description = "The rig file to write." };
        (var options, var adjustments, Option<bool> force) = (new LayoutOptions(), new RigAdjustments(), Force());
        var command = new Command("import", $"Writes a rig file from another program's layout: {Axes}")
        {
            input, output,
        };
        options.AddTo(command);
        adjustments.AddTo(command);
        command.Add(force);
        command.SetAction(parsed =>
        {
            (string source, string path) = (parsed.GetRequiredValue(input), parsed.GetRequiredValue(output));
            OutputFile.Check(path, parsed.GetValue(force), source);
            ImportedLayout layout = RigImport.Load(source, options.IsSpherical(parsed));
            RigDocument rig = adjustments.Apply(parsed, options.Build(parsed, layout));
            parsed.InvocationConfiguration.Output.WriteParagraph(
                "", string.Join(' ', [$"Read {layout.Points.Count} microphones ({layout.Format}).", .. layout.Notes]));
            Save(parsed, rig, path, parsed.GetValue(force));
        });
        return command.WithExamples(
            "rtenc rig import capsules.csv my-rig.json --unit mm",
            "rtenc rig import sparta.json my-rig.json --radius 4.2cm --boundary rigid");
    }

    private static Command CreateCheck()
    {
        var name = new Argument<string>("rig") { Description = "A rig file, or the name of a preset." };
        var picture = new Option<string>("--picture")
        {
            Description = "Draws the rig and its curves to an SVG file.",
            HelpName = "file",
        };
        (var adjustments, Option<bool> force) = (new RigAdjustments(), Force());
        var command = new Command("check", "Says what a rig can resolve, and what it cannot.") { name, picture };
        adjustments.AddTo(command);
        command.Add(force);
        command.SetAction(parsed =>
        {
            TextWriter output = parsed.InvocationConfiguration.Output;
            (string source, string? path) = (parsed.GetRequiredValue(name), parsed.GetValue(picture));
            if (path is not null && !Path.GetExtension(path).Equals(".svg", StringComparison.OrdinalIgnoreCase))
            {
                throw new InvalidInputException($"The picture is an SVG file, not '{path}'; end its name in .svg.");
            }

            var report = new RigReport(adjustments.Apply(parsed, RigLibrary.Load(source)));
            if (path is not null)
            {
                OutputFile.WriteText(path, RigPicture.ToSvg(report), parsed.GetValue(force), source);
            }

            Print(parsed, report, report.Facts);
            output.WriteLine(path is null ? "Add --picture FILE.svg to draw the rig and its curves." : $"Drew {path}.");
        });
        return command.WithExamples("rtenc rig check tetra", "rtenc rig check my-rig.json --picture my-rig.svg");
    }

    private static Option<bool> Force() => new("--force") { Description = "Replaces the output if it exists." };

    private static RigDocument Build(ParseResult parsed, LayoutOptions options, string typed, string source, string to)
    {
        if (string.IsNullOrWhiteSpace(typed))
        {
            throw new InvalidInputException("No positions were given; type them, or use --mic or --from.");
        }

        ImportedLayout layout = CoordinateTable.Parse(typed, source, options.IsSpherical(parsed));
        return layout.Skipped is [var stray, ..]
            ? throw new InvalidInputException($"{Spelling.Quote(stray)} is not a position; type it like 3,-3,0.")
            : options.Build(parsed, layout with { Name = Path.GetFileNameWithoutExtension(to) });
    }

    /// <summary>From the keyboard up to an empty line, or from a pipe up to its end.</summary>
    private static string ReadCoordinates(ParseResult parsed, LayoutOptions options)
    {
        if (options.Keyboard is not { } keyboard)
        {
            var piped = new char[TextFile.DefaultMaxBytes + 1];
            int count = Console.In.ReadBlock(piped);
            return count < piped.Length
                ? new string(piped, 0, count)
                : throw new InvalidInputException("More than 1 MB was piped in; give one line for each microphone.");
        }

        TextWriter output = parsed.InvocationConfiguration.Output;
        string coordinates = options.IsSpherical(parsed) ? "azimuth, elevation and radius" : "x, y and z";
        output.WriteParagraph("", $"Type {coordinates} for each microphone, in the order of the inputs, then an empty "
            + $"line. Measure from the middle of the rig: {Axes}");
        var lines = new List<string>();
        do
        {
            output.Write($"Microphone {lines.Count + 1}: ");
            lines.Add(keyboard.ReadLine() ?? "");
        }
        while (!string.IsNullOrWhiteSpace(lines[^1]) && lines.Count <= Rig.MaxMicrophones);
        return string.Join('\n', lines);
    }

    private static void Save(ParseResult parsed, RigDocument rig, string path, bool force)
    {
        OutputFile.WriteText(path, RigFile.ToText(rig), force);
        var report = new RigReport(rig);
        Print(parsed, report, report.Facts.Take(1));
        parsed.InvocationConfiguration.Output.WriteLine($"Wrote {path}. 'rtenc rig check' says what it can resolve.");
    }

    private static void Print(ParseResult parsed, RigReport report, IEnumerable<RigFact> facts)
    {
        TextWriter output = parsed.InvocationConfiguration.Output;
        parsed.InvocationConfiguration.Error.WriteWarnings(report.Document.Warnings);
        output.WriteLine(string.Concat(report.Document.Geometry.Name.Where(letter => !char.IsControl(letter))));
        output.WriteLine($"{"Input",7}{"front",9}{"left",9}{"up",9}  (cm)");
        foreach ((int index, Position place) in report.Document.Rig.Microphones.Index())
        {
            static string Centimetres(double metres) => $"{Math.Round(100 * metres, 2) + 0,9:0.00}";
            output.WriteLine($"{index + 1,7}{Centimetres(place.X)}{Centimetres(place.Y)}{Centimetres(place.Z)}");
        }

        output.WriteLine();
        foreach ((string topic, string text) in facts.Append(new("Requires", RigReport.Requirements))
            .Concat(report.Warnings.Select(warning => new RigFact("Warning", warning))))
        {
            output.WriteParagraph(topic, text);
        }

        output.WriteLine();
    }
}
