using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Spectral;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Dsp.Spatial;

/// <summary>
/// The multichannel Wiener estimate of what sound alone would give at the microphones, x − N·(Γ + λI + N)⁻¹·x, for
/// the noise N and the diffuse covariance Γ. The linear filter of that is the best filter for this noise, so nothing
/// has to be designed anew. A dead microphone is one with unbounded noise. Bins without noise are left untouched.
/// Stateless and allocation-free, so threads may share it.
/// </summary>
internal sealed class NoiseSuppressor
{
    /// <summary>Single precision cannot solve with less.</summary>
    private const double LeastLoading = 1e-5;

    private const float Unbounded = 1e6f;

    private readonly Lanes[] _covariances;
    private readonly int _count;

    /// <param name="covariances">Γ in every bin.</param>
    public NoiseSuppressor(IReadOnlyList<Matrix<Complex>> covariances, double loading)
    {
        _count = covariances[0].RowCount;
        Matrix<Complex> load = Matrix<Complex>.Build.DenseDiagonal(_count, Math.Max(loading, LeastLoading));
        _covariances = Hermitian.Table([.. covariances.Select(covariance => covariance + load)]);
    }

    /// <summary>Replaces the dead microphones by what the others imply.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restore(SpectralFrame microphones, MicrophoneSet dead)
    {
        Span<Lanes> none = stackalloc Lanes[_count];
        for (int vector = 0; !dead.IsEmpty && vector < microphones.VectorCount; vector++)
        {
            Filter(microphones, vector, none, dead);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Suppress(SpectralFrame microphones, CapsuleState state)
    {
        Span<Lanes> ratios = stackalloc Lanes[_count];
        for (int bin = 0; bin < CapsuleState.NoiseBins; bin += Lanes.Count)
        {
            Lanes any = default;
            for (int microphone = 0; microphone < _count; microphone++)
            {
                any += ratios[microphone] = new(state.NoiseRatios[microphone][bin..]);
            }

            if (any != Lanes.Zero)
            {
                Filter(microphones, bin / Lanes.Count, ratios, state.Dead);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter(SpectralFrame microphones, int vector, Span<Lanes> ratios, MicrophoneSet dead)
    {
        Span<Lanes> system = stackalloc Lanes[_count * _count];
        Span<ComplexVector> x = stackalloc ComplexVector[_count], solved = stackalloc ComplexVector[_count];
        _covariances.AsSpan(vector * system.Length, system.Length).CopyTo(system);
        microphones.Read(vector, x);
        for (int microphone = 0; microphone < _count; microphone++)
        {
            if (dead.Contains(microphone))
            {
                (ratios[microphone], x[microphone]) = (new(Unbounded), default);
            }

            system[microphone] += ratios[microphone];
        }

        x.CopyTo(solved);
        Hermitian.Factorise(system, _count);
        Hermitian.Solve(system, solved);
        for (int microphone = 0; microphone < _count; microphone++)
        {
            x[microphone] -= solved[microphone] * ratios[microphone];
        }

        microphones.Write(vector, x);
    }
}
