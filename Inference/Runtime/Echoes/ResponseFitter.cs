using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Echoes;

/// <summary>
/// Fits a response to what was heard of its source, by matching pursuit on J = Σ Hᴴ·C·H / Hᴴ·M·H over the bins. J is
/// the share of the sound that lies along H, so the source's own signal need not be known.
/// </summary>
internal sealed class ResponseFitter(WaveModel model)
{
    private const int EchoesPerStep = 16;

    /// <summary>Echoes fade at each step, so only those that are found again and again remain.</summary>
    private const float Keep = 0.97f;

    /// <summary>The share of Newton's step that is taken, and the most that it may add to an echo.</summary>
    private const float Damping = 0.8f, LargestGain = 0.5f;

    private const double TurnRadians = 0.06;

    private readonly EchoSearch _search = new(model);
    private readonly Wave[] _found = new Wave[EchoesPerStep];
    private readonly ComplexVector[] _wave = new ComplexVector[model.Vectors * model.Points];
    private readonly ComplexVector[] _gradient = new ComplexVector[model.Vectors * model.Microphones];

    private int Microphones { get; } = model.Microphones;

    private int Points { get; } = model.Points;

    /// <summary>Turns the direct wave uphill, and adds the echoes that the gradient calls for.</summary>
    /// <param name="sideways">Which of the two ways the direct wave may turn in this step.</param>
    public void Step(SourceStatistics heard, RelativeTransferFunction response, bool sideways)
    {
        response.FadeEchoes(Keep);
        (Position across, Position up) = response.Direction.Tangents();
        Direction Turned(double steps) =>
            Direction.Towards(response.Direction.At(1) + ((sideways ? across : up) * (TurnRadians * steps)));
        float FitAt(double steps) => Fit(heard, response, Turned(steps));
        response.Direction = Turned(Parabola.Peak(FitAt(-1), FitAt(0), FitAt(1)));
        response.Assemble();

        float curvature = Differentiate(heard, response) + 1e-3f;
        _search.Find(_gradient, _found);
        foreach (Wave echo in _found)
        {
            model.Respond(echo, _wave);
            float gain = Math.Clamp(Damping * Slope() / curvature, -LargestGain, LargestGain);
            response.AddEcho(echo.Direction, _wave, gain);
        }

        response.Assemble();
    }

    /// <summary>J, if the direct wave came from here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Fit(SourceStatistics heard, RelativeTransferFunction response, Direction direction)
    {
        model.Respond(new(direction), _wave);
        Span<ComplexVector> h = stackalloc ComplexVector[Microphones];
        Lanes fit = default;
        for (int vector = 0; vector < model.Vectors; vector++)
        {
            ReadOnlySpan<ComplexVector> echoes = response.Echoes(vector);
            for (int microphone = 0; microphone < Microphones; microphone++)
            {
                h[microphone] = _wave[(vector * Points) + microphone] + echoes[microphone];
            }

            fit += heard.Weight(vector) * Hermitian.QuadraticForm(heard.Sum(vector), h)
                / (Hermitian.QuadraticForm(model.Metric(vector), h) + new Lanes(RelativeTransferFunction.Floor));
        }

        return Vector.Sum(fit);
    }

    /// <summary>
    /// Leaves J's gradient in H, and returns about how sharply J bends along the gain of one wave. Each bin is weighted
    /// by √(Hᴴ·M·H) as well, since where the waves cancel it hears little of the source.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Differentiate(SourceStatistics heard, RelativeTransferFunction response)
    {
        Lanes curvature = default;
        for (int vector = 0; vector < model.Vectors; vector++)
        {
            Span<ComplexVector> gradient = _gradient.AsSpan(vector * Microphones, Microphones);
            ReadOnlySpan<ComplexVector> filter = response.Filter(vector);
            Lanes fit = Hermitian.Apply(heard.Sum(vector), response.Whole(vector), gradient);
            Lanes weight = heard.Weight(vector);
            for (int microphone = 0; microphone < Microphones; microphone++)
            {
                gradient[microphone] = (gradient[microphone] - (filter[microphone] * fit)) * weight;
            }

            curvature += fit * weight * response.Scale(vector)
                * Hermitian.QuadraticForm(model.Metric(vector), _wave.AsSpan(vector * Points, Microphones));
        }

        return Vector.Sum(curvature);
    }

    /// <summary>J's slope along the gain of the wave whose response was computed last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Slope()
    {
        Lanes slope = default;
        for (int vector = 0; vector < model.Vectors; vector++)
        {
            slope += Hermitian.TraceOfProduct(
                MemoryMarshal.Cast<ComplexVector, Lanes>(_wave.AsSpan(vector * Points, Microphones)),
                MemoryMarshal.Cast<ComplexVector, Lanes>(_gradient.AsSpan(vector * Microphones)));
        }

        return Vector.Sum(slope);
    }
}
