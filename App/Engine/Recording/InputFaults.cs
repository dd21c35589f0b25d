using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>What went wrong at the inputs of a recording, in sentences for the user.</summary>
internal static class InputFaults
{
    /// <summary>One for each kind, however many inputs and places it concerns.</summary>
    public static IEnumerable<string> Describe(IEnumerable<Incident> incidents, int sampleRate)
    {
        foreach (IGrouping<IncidentKind, Incident> kind in incidents.GroupBy(incident => incident.Kind))
        {
            string[] names = [.. kind.OrderBy(each => each.Input).Select(each => each.Detail ?? "").Distinct()];
            string subject = $"{Wording.List(names)} {(names.Length > 1 ? "are" : "is")}";
            double first = (double)kind.Min(each => each.Frame) / sampleRate;
            double longest =
                (double)kind.GroupBy(each => each.Input).Max(input => input.Sum(each => each.Frames)) / sampleRate;
            string span = FormattableString.Invariant($"for {longest:0.0#} s, first at {first:0.0#} s");
            string? sentence = kind.Key switch
            {
                IncidentKind.Clip => FormattableString.Invariant(
                    $"{subject} clipping, first at {first:0.0#} s; turn the preamplifiers down next time."),
                IncidentKind.DeadInput => $"{subject} dead {span}; check the cables and the phantom power.",
                IncidentKind.Wind => $"There is wind on the capsules {span}; use a better windshield, or --high-pass.",
                _ => null,
            };
            if (sentence is not null)
            {
                yield return sentence;
            }
        }
    }
}
