using System.CommandLine;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Training.Networks;
using RealtimeEncoder.Training.Stages;

namespace RealtimeEncoder.Training.Commands;

/// <summary>The options that make up a <see cref="Recipe"/>.</summary>
internal sealed class RecipeOptions
{
    private const int PaperFrames = 256;

    /// <summary>Features are computed for whole vectors of bins, of which none is wider.</summary>
    private const int BinMultiple = 16;

    private static readonly Recipe Default = new();

    private readonly Option<string> _architecture = OptionTypes.Choice(
        "--architecture", "The network that runs live, or the paper's U-Net, which needs a GPU.",
        Default.Architecture);

    private readonly Option<int?> _seed =
        OptionTypes.Integer("--seed", "n", "Of the weights and the data. [default: 0]");

    private readonly Option<double?> _frames = OptionTypes.Number(
        "--frames", "n",
        $"Frames of 16 ms to learn from at a time. [default: {Default.Frames}, or {PaperFrames} for paper]",
        8, 1024);

    private readonly Option<double?> _bins = OptionTypes.Number(
        "--bins", "n", $"Bins of a clip that are learnt from at a time. [default: {Default.Bins}]",
        BinMultiple, NetworkBins.Count);

    private readonly Option<string[]> _without = new Option<string[]>("--without")
    {
        Description = "Leaves out an input or a loss, for an ablation. May be repeated.",
    }.AcceptOnlyFromAmong("gashp", "intensity", "rotation", "magnitude", "ears");

    /// <summary>The options that give a recipe.</summary>
    public static string Spell(Recipe recipe)
    {
        (string Name, bool IsUsed)[] parts =
        [
            ("gashp", recipe.UseGashp), ("intensity", recipe.UseIntensityLoss), ("rotation", recipe.UseRotationLoss),
            ("magnitude", recipe.UseMagnitudeLoss), ("ears", recipe.UseEarLoss),
        ];
        return $"--architecture {recipe.Architecture.ToString().ToLowerInvariant()} --seed {recipe.Seed} "
            + $"--frames {recipe.Frames} --bins {recipe.Bins}"
            + string.Concat(parts.Where(part => !part.IsUsed).Select(part => $" --without {part.Name}"));
    }

    public void AddTo(Command command) => command.AddAll(_architecture, _seed, _frames, _bins, _without);

    /// <param name="start">The recipe of the weights that the run starts from, if any.</param>
    public Recipe Read(ParseResult parsed, Recipe? start)
    {
        Architecture kind = start is null || parsed.Has(_architecture)
            ? parsed.Member<Architecture>(_architecture)
            : start.Architecture;
        string[] omitted = parsed.GetValue(_without) ?? [];
        var recipe = new Recipe
        {
            Architecture = kind,
            Seed = parsed.GetValue(_seed) ?? 0,
            Frames = (int)(parsed.GetValue(_frames)
                ?? (kind == Architecture.Paper ? start?.Frames ?? PaperFrames : Default.Frames)),
            Bins = (int)(parsed.GetValue(_bins) ?? Default.Bins),
            UseGashp = !omitted.Contains("gashp") && (start?.UseGashp ?? true),
            UseIntensityLoss = !omitted.Contains("intensity"),
            UseRotationLoss = !omitted.Contains("rotation"),
            UseMagnitudeLoss = !omitted.Contains("magnitude"),
            UseEarLoss = !omitted.Contains("ears"),
        };
        if (start is not null && (start.Architecture, start.UseGashp) != (recipe.Architecture, recipe.UseGashp))
        {
            throw new InvalidInputException(
                "The starting weights have another architecture or other inputs; leave those options out.");
        }

        return recipe.Frames % PaperUNet.FrameMultiple == 0 && recipe.Bins % BinMultiple == 0
            ? recipe
            : throw new InvalidInputException(
                $"The clip size does not divide; make --frames a multiple of {PaperUNet.FrameMultiple} "
                + $"and --bins of {BinMultiple}.");
    }
}
