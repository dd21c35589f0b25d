using System.CommandLine;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Cli.Options;

/// <summary>What kind of Ambisonics an input is, for a file that does not say or says it wrongly.</summary>
internal sealed class ConventionOption
{
    private readonly Option<string> _convention = OptionTypes.Choice(
        "--convention",
        "The input's channel order and levels; auto goes by its header, track names and extension.",
        ["auto", "ambix", "fuma", "n3d"]);

    public void AddTo(Command command) => command.Add(_convention);

    public AmbisonicConvention? Read(ParseResult parsed) =>
        parsed.Is(_convention, "auto") ? null : parsed.Member<AmbisonicConvention>(_convention);
}
