using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Calibration;

namespace RealtimeEncoder.Tests.Calibration;

/// <summary>Each random rig is judged as it is, with two cables swapped, and with its cables in any order.</summary>
public class CablingTests(ITestOutputHelper log)
{
    [Fact]
    public void NoCorrectRigIsRewiredAndNoWrongOneIsCalledRight() => Judge(trials: 5);

    /// <summary>It takes several minutes, so it runs only when asked for.</summary>
    [Fact(Explicit = true)]
    public void TheSameHoldsForManyRigs() => Judge(trials: 150);

    private void Judge(int trials)
    {
        List<string> verdicts = [], mistakes = [];
        for (int seed = 0; seed < trials; seed++)
        {
            var trial = CablingTrial.Draw(seed);
            var random = new Random(seed);
            int[] correct = [.. Enumerable.Range(0, trial.Heard.Channels)];
            int[][] swaps = [.. CableOrders.Exchanges(correct)];
            int[] shuffled = [.. correct.OrderBy(_ => random.Next())];
            IReadOnlyList<BandCovariance> bands = new CovarianceEstimator(
                trial.Described, RereadableSignal.Of(trial.Heard), correct, CablingTrial.SampleRate).Bands;
            foreach ((string kind, int[] wiring) in
                new[] { ("correct", correct), ("swapped", swaps[random.Next(swaps.Length)]), ("shuffled", shuffled) })
            {
                var check = new LayoutCheck(trial.Described, [.. bands.Select(band => band with
                {
                    Covariance = band.Covariance.MapIndexed((a, b, _) => band.Covariance[wiring[a], wiring[b]]),
                })]);
                int[] found = [.. correct.Select(input => check.InputAt.IndexOf(input))];
                bool isRewired = !found.SequenceEqual(correct), isRight = found.SequenceEqual(wiring);
                if ((isRewired && wiring.SequenceEqual(correct)) || (!isRight && check.Doubtful.Length == 0))
                {
                    mistakes.Add($"the {kind} rig {seed}");
                }

                verdicts.Add($"{kind}: {(isRewired ? isRight ? "rewired rightly" : "rewired wrongly" : "kept")}, "
                    + (check.Doubtful.Length > 0 ? "with inputs in doubt" : "decided"));
            }
        }

        foreach ((string verdict, int count) in verdicts.CountBy(verdict => verdict).OrderBy(pair => pair.Key))
        {
            log.WriteLine($"{verdict}: {count} of {trials}");
        }

        Assert.Empty(mistakes);
        Assert.Contains("swapped: rewired rightly, decided", verdicts);
        Assert.Contains("correct: kept, decided", verdicts);
    }
}
