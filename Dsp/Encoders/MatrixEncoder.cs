using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Dsp.Encoders;

/// <summary>Applies one fixed complex matrix per bin. Stateless and allocation-free, so threads may share it.</summary>
internal class MatrixEncoder : ISpectralEncoder
{
    private readonly SpectralFrame weights;
    private readonly int inputs;
    private readonly int outputs;

    /// <param name="matrices">Outputs × inputs, for every bin.</param>
    public MatrixEncoder(IReadOnlyList<Matrix<Complex>> matrices)
    {
        (outputs, inputs) = (matrices[0].RowCount, matrices[0].ColumnCount);
        weights = new SpectralFrame(outputs * inputs, matrices.Count);
        for (int bin = 0; bin < matrices.Count; bin++)
        {
            for (int element = 0; element < weights.Channels; element++)
            {
                weights[element, bin] = matrices[bin].At(element / inputs, element % inputs);
            }
        }
    }

    public int DelayFrames => 0;

    public void Process(SpectralFrame microphones, SpectralFrame ambisonics)
    {
        ambisonics.Clear();
        for (int output = 0; output < Math.Min(outputs, ambisonics.Channels); output++)
        {
            for (int input = 0; input < inputs; input++)
            {
                ambisonics.AddProduct(output, weights, (output * inputs) + input, microphones, input);
            }
        }
    }
}
