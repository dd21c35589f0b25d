using RealtimeEncoder.Training.Graphs;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Stages;

/// <summary>
/// Adam with the paper's momenta, and its moving average of the weights. All state is in named tensors, so that a
/// checkpoint resumes exactly.
/// </summary>
/// <param name="orthogonal">
/// Moves each weight matrix along its orthogonalised momentum instead (Muon, by Jordan and others, 2024).
/// </param>
internal sealed class Optimiser(Weights weights, Weights state, bool orthogonal)
{
    private const double Beta1 = 0.9, Beta2 = 0.99, AverageDecay = 0.999;
    private const int WarmUpSteps = 30;

    /// <summary>A gradient is cut to this multiple of the usual length, so that one odd clip does no harm.</summary>
    private const double ClipRatio = 2.5;

    /// <summary>Applies and clears the gradients. False if they were not finite, and the step was left out.</summary>
    public bool Step(IReadOnlyList<string> names, double rate)
    {
        using var noGradients = no_grad();
        var gradients = names.Select(name => (Name: name, Value: weights.Tensors[name].grad))
            .Where(gradient => gradient.Value is not null)
            .ToDictionary(gradient => gradient.Name, gradient => gradient.Value!);
        float length = stack(gradients.Values.Select(gradient => gradient.square().sum())).sum().sqrt().item<float>();
        if (float.IsFinite(length))
        {
            int step = (int)state.Get("steps", 0, 1).Value.add_(1).item<float>();
            rate *= Math.Min(1, (double)step / WarmUpSteps);
            Tensor usual = state.Get("length", 0, 1).Value;
            double scale = step == 1 ? 1 : Math.Min(1, ClipRatio * usual.item<float>() / (length + 1e-12));
            usual.mul_(step == 1 ? 0 : 0.95).add_((step == 1 ? 1 : 0.05) * ((length * scale) + 1e-9));
            foreach ((string name, Tensor gradient) in gradients)
            {
                Update(name, gradient.mul_(scale), step, rate);
            }
        }

        gradients.Values.ToList().ForEach(gradient => gradient.zero_());
        return float.IsFinite(length);
    }

    /// <summary>The weights with those in training replaced by their averages.</summary>
    public Weights Averaged()
    {
        Weights copy = weights.Copy(weights.Device);
        foreach (string name in state.NamesUnder("average"))
        {
            copy.Set(name["average.".Length..], state.Tensors[name]);
        }

        return copy;
    }

    /// <summary>Five Newton-Schulz steps, which bring every singular value near 1.</summary>
    private static Tensor Orthogonalised(Tensor matrix)
    {
        bool tall = matrix.shape[0] > matrix.shape[1];
        Tensor x = (tall ? matrix.t() : matrix) / (matrix.norm() + 1e-12);
        for (int iteration = 0; iteration < 5; iteration++)
        {
            Tensor gram = x.mm(x.t());
            x = x.addmm(gram.addmm(gram, gram, -4.775f, 2.0315f), x, 3.4445f);
        }

        return tall ? x.t() : x;
    }

    private void Update(string name, Tensor gradient, int step, double rate)
    {
        Tensor weight = weights.Tensors[name];
        Tensor Slot(string kind) => state.Get($"{kind}.{name}", 0, weight.shape).Value;
        Tensor momentum = Slot("momentum").mul_(Beta1).add_(gradient, 1 - Beta1);
        if (orthogonal && weight.shape is [> 8, > 8] && name.EndsWith(".weight", StringComparison.Ordinal))
        {
            // The factor gives the step about the size of Adam's.
            weight.mul_(1 - (0.03 * rate)).add_(Orthogonalised(momentum), -rate * 0.2 * Math.Sqrt(weight.shape.Max()));
        }
        else
        {
            Tensor variance = Slot("variance").mul_(Beta2).addcmul_(gradient, gradient, 1 - Beta2);
            Tensor deviation = (variance / (1 - Math.Pow(Beta2, step))).sqrt_().add_(1e-8);
            weight.addcdiv_(momentum, deviation, -rate / (1 - Math.Pow(Beta1, step)));
        }

        // A short run averages over its last twentieth, since the full decay would still hold the first weights.
        double decay = Math.Min(AverageDecay, (step - 1.0) / (step + 19));
        Slot("average").mul_(decay).add_(weight, 1 - decay);
    }
}
