using System.CommandLine;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>Names a rig, and overrides what may change from day to day without editing its file.</summary>
internal sealed class RigOptions(string description, bool required = false)
{
    private readonly Option<string?> _rig =
        new("--rig") { Description = description, HelpName = "rig", Required = required };

    private readonly RigAdjustments _adjustments = new();

    public void AddTo(Command command)
    {
        command.Add(_rig);
        _adjustments.AddTo(command);
    }

    /// <summary>The file or preset that the user named, if any.</summary>
    public string? Name(ParseResult parsed) => parsed.GetValue(_rig);

    /// <summary>
    /// The named rig as its file has it, after printing what was ignored there. Null if there is none.
    /// </summary>
    public RigDocument? Load(ParseResult parsed)
    {
        RigDocument? rig = Name(parsed) is { } name ? RigLibrary.Load(name) : null;
        parsed.InvocationConfiguration.Error.WriteWarnings(rig?.Warnings ?? []);
        return rig;
    }

    public RigDocument Override(ParseResult parsed, RigDocument rig) => _adjustments.Apply(parsed, rig);
}
