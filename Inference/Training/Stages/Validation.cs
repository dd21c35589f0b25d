using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Training.Data;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Networks;
using static System.FormattableString;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Stages;

/// <summary>Scores estimates of clips that are never trained on, as differences from the linear filter.</summary>
internal sealed class Validation(IClipSource clips)
{
    private readonly Lazy<(string Set, Spectra Clip)[]> _held = new(() => [.. clips.Validation()]);

    /// <summary>One line for each estimate and measure, with first and second order for each set.</summary>
    public IEnumerable<string> Score(
        Device device, Func<Example, IEnumerable<(string Name, Tensor Estimate)>> estimates)
    {
        List<(string Line, string Set, double First, double Second)> rows = [];
        foreach ((string set, Spectra clip) in _held.Value)
        {
            using var scope = NewDisposeScope();
            var example = new Example(clip, NetworkBins.All, device);
            ScoredSignal truth = Signal(clip.Truth);
            int[] hidden = [.. new RigAnalysis(clip.Rig).HiddenChannels];
            Comparison Measure(Tensor estimate) => new(truth, Signal(example.ToFrames(estimate))) { Hidden = hidden };
            Comparison linear = Measure(example.Linear.Value);
            foreach ((string name, Tensor estimate) in estimates(example))
            {
                Comparison scores = Measure(estimate);
                void Add(string measure, Func<Comparison, int, double> of) => rows.Add((
                    $"{name}: {measure} against linear",
                    set,
                    of(scores, AmbisonicOrder.First.Channels()) - of(linear, AmbisonicOrder.First.Channels()),
                    of(scores, Harmonics.ModelCount) - of(linear, Harmonics.ModelCount)));
                Add("SI-SDR", (of, channels) => of.SiSdrDb(channels));
                Add("Mag.Err", (of, channels) => of.MagnitudeErrorDb(channels));
            }
        }

        return
        [
            .. from row in rows
               group row by row.Line into line
               let cells = line.GroupBy(row => row.Set).Select(set =>
                   $"{set.Key} {Signed(set.Average(row => row.First))}/{Signed(set.Average(row => row.Second))}")
               select $"{line.Key,-34}{string.Join("  ", cells)}",
        ];
    }

    /// <summary>The same for samplers, at full detail.</summary>
    /// <param name="samples">Takes noise of unit variance to residuals.</param>
    public IEnumerable<string> ScoreSamples(
        Weights weights, Recipe recipe, Func<Residual, Flow, IEnumerable<(string Name, Flow Sample)>> samples) =>
        Score(weights.Device, example =>
        {
            Residual residual = ConditionedClip.Of(example, new(weights, recipe.UseGashp)).Residual(weights);
            return samples(residual, example.Noise(seed: 0))
                .Select(sample => (sample.Name, (residual.Mean + residual.Expand(sample.Sample)).Value));
        });

    private static string Signed(double decibels) => Invariant($"{decibels:+0.00;-0.00}");

    private static ScoredSignal Signal(SpectralFrame[] frames) =>
        new(Stft.Synthesise(Spectra.Layout, frames, Spectra.SamplesFor(frames.Length)), Spectra.Layout);
}
