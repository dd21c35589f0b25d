using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Inference.Physics;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Echoes;

/// <summary>
/// Shares the bins of a long spectrum between the two sources. A bin counts most when it is near its own recent peak,
/// and goes to the source that better explains it, its neighbours and the whole spectrum.
/// </summary>
internal sealed class TimeFrequencyMask(WaveModel model)
{
    /// <summary>On either side: 50 Hz.</summary>
    private const int Neighbours = 10;

    private const float PeakDecay = 0.98f, LevelExponent = 0.6f;

    /// <summary>Log odds for each unit of lead in the share that a source explains.</summary>
    private const float LocalOdds = 12, BroadOdds = 6;

    private readonly Lanes[] _peaks = new Lanes[model.Vectors];
    private readonly ComplexVector[] _heard = new ComplexVector[model.Vectors * model.Microphones];
    private readonly Lanes[][] _masks = [new Lanes[model.Vectors], new Lanes[model.Vectors]];

    // Padded for the neighbours: each bin's weight, and that times the first source's lead.
    private readonly float[] _weights = new float[(model.Vectors * Lanes.Count) + (2 * Neighbours)];
    private readonly float[] _leads = new float[(model.Vectors * Lanes.Count) + (2 * Neighbours)];

    /// <summary>Vectors × microphones: M·x / √(xᴴ·M·x).</summary>
    public ReadOnlySpan<ComplexVector> Heard => _heard;

    /// <summary>How far each bin counts for a source, from 0 to 1.</summary>
    public ReadOnlySpan<Lanes> this[int source] => _masks[source];

    /// <param name="x">Vectors × microphones.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process(ReadOnlySpan<ComplexVector> x, RelativeTransferFunction first, RelativeTransferFunction second)
    {
        for (int vector = 0; vector < model.Vectors; vector++)
        {
            ReadOnlySpan<ComplexVector> bins = x.Slice(vector * model.Microphones, model.Microphones);
            Span<ComplexVector> heard = _heard.AsSpan(vector * model.Microphones, model.Microphones);
            Lanes sound = Vector.Abs(Hermitian.Apply(model.Metric(vector), bins, heard));
            Lanes power = sound + new Lanes(Silence.Power);
            Hermitian.Scale(heard, Lanes.One / Vector.SquareRoot(power));
            _peaks[vector] = Vector.Max(_peaks[vector] * PeakDecay, power);
            Lanes weight = sound / power * Vector.Exp(Vector.Log(power / _peaks[vector]) * LevelExponent);
            Lanes lead =
                Hermitian.Dot(first.Filter(vector), bins).Power - Hermitian.Dot(second.Filter(vector), bins).Power;
            weight.CopyTo(_weights, Neighbours + (vector * Lanes.Count));
            (lead / power * weight).CopyTo(_leads, Neighbours + (vector * Lanes.Count));
        }

        float broad = TensorPrimitives.Sum<float>(_leads) / (TensorPrimitives.Sum<float>(_weights) + Silence.Power);
        for (int vector = 0, bin = 0; vector < model.Vectors; vector++, bin += Lanes.Count)
        {
            Lanes lead = default, total = new(Silence.Power), weight = new(_weights, Neighbours + bin);
            for (int shift = 0; shift <= 2 * Neighbours; shift++)
            {
                (lead, total) = (lead + new Lanes(_leads, bin + shift), total + new Lanes(_weights, bin + shift));
            }

            Lanes logOdds = (lead / total * LocalOdds) + new Lanes(broad * BroadOdds);
            _masks[1][vector] = weight / (Lanes.One + Vector.Exp(logOdds));
            _masks[0][vector] = weight - _masks[1][vector];
        }
    }

    public void Reset() => Array.Clear(_peaks);
}
