using RealtimeEncoder.Inference.Streaming;

namespace RealtimeEncoder.Tests.Runtime;

public class StepGovernorTests
{
    private readonly StepGovernor _governor = new([1, 2, 4], askedSteps: 4);

    [Fact]
    public void StepsFallOneCountASecondAndComeBackNoFurtherThanAsked()
    {
        _governor.AskedSteps = 2;
        Assert.Equal([1, 1], Run(seconds: 2, loadPerStep: 1.5));
        Assert.True(_governor.IsOverloaded);

        int[] steps = Run(seconds: 100, loadPerStep: 0.1);

        Assert.Equal([.. Enumerable.Repeat(1, 9), .. Enumerable.Repeat(2, 91)], steps);
        Assert.False(_governor.IsOverloaded);
    }

    [Fact]
    public void StepsThatWouldNotFitAreNotTriedAgain() =>
        Assert.Equal([2], Run(seconds: 1000, loadPerStep: 0.3).Distinct());

    [Fact]
    public void StepsThatLookLightButKeepFailingAreTriedEverMoreRarely()
    {
        int[] steps = Run(seconds: 1300, loadPerStep: 0.1, lateFromSteps: 4);

        int[] tries = [.. steps.Index().Where(second => second.Item == 4).Select(second => second.Index)];
        Assert.Equal([20, 40, 80, 160, 320, 320, 320], tries.Zip(tries[1..], (before, next) => next - before - 1));
    }

    [Fact]
    public void OnlyAnotherNumberFromTheUserLiftsTheLimit()
    {
        Run(seconds: 2, loadPerStep: 0.7);

        _governor.AskedSteps = 4;
        Assert.Equal(1, _governor.Steps);
        _governor.AskedSteps = 2;
        Assert.Equal(2, _governor.Steps);
    }

    /// <summary>The steps after each second. A frame that takes more than its hop is late.</summary>
    private int[] Run(int seconds, double loadPerStep, int lateFromSteps = int.MaxValue) =>
    [
        .. Enumerable.Range(0, seconds).Select(_ =>
        {
            for (int frame = 0; frame < StepGovernor.WindowFrames; frame++)
            {
                double load = _governor.Steps * loadPerStep;
                _governor.Count(wasLate: load > 1 || _governor.Steps >= lateFromSteps, load);
            }

            return _governor.Steps;
        }),
    ];
}
