using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Capsules;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>Writes the encoder's verdicts on the capsules into a journal, as incidents.</summary>
internal sealed class CapsuleLog
{
    private readonly CapsuleJudge _judge;
    private readonly Journal _journal;
    private readonly int?[] _inputs;
    private readonly string[] _names;

    /// <summary>For each capsule, its name together with that of each earlier one.</summary>
    private readonly string[][] _pairNames;

    /// <summary>What is going on: for each capsule, and last for wind, which is one incident for them all.</summary>
    private readonly Incident?[] _open;

    /// <param name="inputs">The input of each microphone, from 1. Null counts them in order.</param>
    public CapsuleLog(CapsuleJudge judge, Journal journal, IReadOnlyList<int>? inputs)
    {
        (_judge, _journal, _open) = (judge, journal, new Incident?[judge.Count + 1]);
        int[] numbers = TrackNames.InputsOf(judge.Count, inputs);
        _inputs = [.. numbers];
        _names = [.. numbers.Select((input, capsule) => TrackNames.Microphone(capsule, input))];
        _pairNames = [.. _names.Select((name, at) => _names[..at].Select(other => $"{other} and {name}").ToArray())];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static IncidentKind? KindOf(CapsuleFault fault) => fault switch
    {
        CapsuleFault.Dead => IncidentKind.DeadInput,
        CapsuleFault.Crackling => IncidentKind.CracklingInput,
        CapsuleFault.Copy => IncidentKind.CopiedInput,
        CapsuleFault.Reversed => IncidentKind.ReversedInput,
        CapsuleFault.Louder => IncidentKind.LoudInput,
        CapsuleFault.Quieter => IncidentKind.QuietInput,
        CapsuleFault.Hum => IncidentKind.Hum,
        CapsuleFault.Wind => IncidentKind.Wind,
        _ => null,
    };

    public static bool Writes(IncidentKind kind) => Enum.GetValues<CapsuleFault>().Any(fault => KindOf(fault) == kind);

    /// <summary>Audio thread, after each block. Does not allocate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Follow()
    {
        (int windy, int lastWindy, long changedAt) = (0, 0, 0);
        for (int capsule = 0; capsule < _judge.Count; capsule++)
        {
            CapsuleVerdict verdict = _judge[capsule];
            bool isWind = verdict.Fault == CapsuleFault.Wind;
            string name = verdict.Fault == CapsuleFault.Copy ? _pairNames[capsule][verdict.Original] : _names[capsule];
            Note(capsule, isWind ? null : KindOf(verdict.Fault), _judge.ChangedAt(capsule), name, _inputs[capsule]);
            (windy, lastWindy) = isWind ? (windy + 1, capsule) : (windy, lastWindy);
            changedAt = Math.Max(changedAt, _judge.ChangedAt(capsule));
        }

        Note(
            _judge.Count,
            windy > 0 ? IncidentKind.Wind : null,
            changedAt,
            windy == 1 ? _names[lastWindy] : null,
            windy == 1 ? _inputs[lastWindy] : null);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Note(int slot, IncidentKind? kind, long position, string? name, int? input)
    {
        if (_open[slot]?.Kind == kind)
        {
            return;
        }

        if (_open[slot] is { } over)
        {
            _journal.Post(over.Kind, over.Frame, Math.Max(1, position - over.Frame), over.Detail, over.Input);
        }

        _open[slot] = null;
        if (kind is { } begun)
        {
            _open[slot] = new Incident(begun, position, Journal.Ongoing, name, input);
            _journal.Post(begun, position, Journal.Ongoing, name, input);
        }
    }
}
