using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Text;
using static System.FormattableString;

namespace RealtimeEncoder.Engine.Notices;

/// <summary>One kind of fault at the inputs of a recording, however many inputs and places it concerns.</summary>
/// <param name="Seconds">How long it lasted in all, on the input that had the most of it.</param>
public sealed record InputFault(
    IncidentKind Kind, IReadOnlyList<string> Inputs, double FirstSeconds, double Seconds, double HighPassHz)
    : Notice(NoticeLevel.Warning)
{
    public static IEnumerable<InputFault> Among(
        IEnumerable<Incident> incidents, int sampleRate, double highPassHz = 0) =>
        from incident in incidents
        where incident.Kind == IncidentKind.Clip || CapsuleLog.Writes(incident.Kind)
        group incident by incident.Kind into kind
        select new InputFault(
            kind.Key,
            [.. kind.OrderBy(each => each.Input).Select(each => each.Detail ?? "").Distinct()],
            (double)kind.Min(each => each.Frame) / sampleRate,
            (double)kind.GroupBy(each => each.Input).Max(input => input.Sum(each => each.Frames)) / sampleRate,
            highPassHz);

    public override string Describe(NoticeWording words)
    {
        string inputs = Wording.List([.. Inputs]), subject = $"{inputs} {(Inputs.Count > 1 ? "are" : "is")}";
        string first = Invariant($"first at {Math.Round(FirstSeconds, Kind == IncidentKind.Clip ? 2 : 1):0.0#} s");
        string span = Invariant($"for {Math.Max(Seconds, 0.1):0.0} s, {first}");
        string fault = Kind switch
        {
            IncidentKind.Clip => $"{subject} clipping, {first}",
            IncidentKind.DeadInput => $"{subject} dead {span}",
            IncidentKind.CracklingInput => $"{subject} crackling or dropping out, and left out {span}",
            IncidentKind.CopiedInput => $"{string.Join("; ", Inputs)} carry the same signal {span}",
            IncidentKind.ReversedInput => $"{inputs} {(Inputs.Count > 1 ? "have" : "has")} reversed polarity {span}",
            IncidentKind.LoudInput => $"{subject} much louder than the others {span}",
            IncidentKind.QuietInput => $"{subject} much quieter than the others {span}",
            IncidentKind.Hum => $"There is mains hum on {inputs} {span}",
            _ => $"There is wind on {(Inputs.Contains("") ? "the capsules" : inputs)} {span}",
        };
        string remedy = Kind switch
        {
            IncidentKind.Clip => "turn the preamplifiers down next time",
            IncidentKind.ReversedInput or IncidentKind.LoudInput or IncidentKind.QuietInput =>
                "directions are wrong until you calibrate the rig, and encode the recording again with that rig",
            _ => CapsuleFaulty.Remedy(Kind, HighPassHz, words),
        };
        return $"{fault}; {remedy}.";
    }
}
