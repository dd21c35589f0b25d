using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Echoes;

/// <summary>
/// C, the covariance of M·x over the last seconds in which one source was heard. It forgets only as fast as it learns,
/// and so keeps a talker while another one speaks.
/// </summary>
internal sealed class SourceStatistics(int vectors, int microphones)
{
    /// <summary>The share that is forgotten when every bin counts in full.</summary>
    private const float Forgetting = 0.025f;

    /// <summary>A bin with less than this share of the mean evidence counts less than half.</summary>
    private const float Doubt = 0.3f;

    private readonly Lanes[] _sums = new Lanes[vectors * microphones * microphones];
    private readonly Lanes[] _evidence = new Lanes[vectors];
    private float _doubt = 1;

    private int Packed => microphones * microphones;

    /// <summary>Times <see cref="Weight"/>, this is C, packed.</summary>
    public ReadOnlySpan<Lanes> Sum(int vector) => _sums.AsSpan(vector * Packed, Packed);

    public Lanes Weight(int vector) => Lanes.One / (_evidence[vector] + new Lanes(_doubt));

    /// <param name="heard">Vectors × microphones: M·x / √(xᴴ·M·x).</param>
    /// <param name="mask">How far each bin counts, from 0 to 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<ComplexVector> heard, ReadOnlySpan<Lanes> mask)
    {
        float keep = 1 - (Forgetting * Mean(mask));
        for (int vector = 0; vector < vectors; vector++)
        {
            Span<Lanes> sum = _sums.AsSpan(vector * Packed, Packed);
            foreach (ref Lanes value in sum)
            {
                value *= keep;
            }

            Hermitian.AddOuter(heard.Slice(vector * microphones, microphones), mask[vector], sum);
            _evidence[vector] = (_evidence[vector] * keep) + mask[vector];
        }

        _doubt = (Doubt * Mean(_evidence)) + 1e-6f;
    }

    public void Clear()
    {
        Array.Clear(_sums);
        Array.Clear(_evidence);
        _doubt = 1;
    }

    private static float Mean(ReadOnlySpan<Lanes> values) =>
        TensorPrimitives.Average(MemoryMarshal.Cast<Lanes, float>(values));
}
