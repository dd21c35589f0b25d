using RealtimeEncoder.Dsp;
using RealtimeEncoder.Inference.Compute;

namespace RealtimeEncoder.Tests.Compute;

[Collection("GPU")]
public sealed class ComputeSelectorTests
{
    private static readonly GraphDefinition Definition = Accumulator.With(2, 10);

    /// <summary>With nothing to append it runs on the CPU, so the deadline alone decides.</summary>
    private static readonly ComputeProvider Gpu = new(ComputeChoice.WebGpu, "Card");

    [Fact]
    public void AutoTakesAGpuThatMeetsTheDeadline()
    {
        ComputeReport report = Choose(TimeSpan.FromMinutes(1), Gpu);

        Assert.Equal(ComputeChoice.WebGpu, report.Provider);
        Assert.StartsWith("Card takes", report.Reason);
    }

    [Fact]
    public void AutoLeavesASlowGpuForTheCpuAndSaysWhy()
    {
        ComputeReport report = Choose(TimeSpan.Zero, Gpu);

        Assert.Equal(ComputeChoice.Cpu, report.Provider);
        Assert.Matches(@"^webgpu on Card takes [\d.]+ ms for a frame, with 0.0 ms allowed$", report.Reason);
    }

    [Fact]
    public void AutoPassesOverAGpuThatFailsOrIsEmulated()
    {
        ComputeProvider failing =
            new(ComputeChoice.Cuda, "Other") { Append = all => all.AppendExecutionProvider("QNN") };

        ComputeReport report = Choose(TimeSpan.FromMinutes(1), failing, Gpu with { IsSoftware = true });

        Assert.Equal(ComputeChoice.Cpu, report.Provider);
        Assert.Matches("^cuda failed: .*; webgpu has only a software adapter$", report.Reason);
    }

    [Fact]
    public void WithoutAGpuAutoSaysSo() =>
        Assert.Equal("cpu (no GPU was found)", Choose(TimeSpan.Zero, Gpu with { Problem = "absent" }).ToString());

    [Theory]
    [InlineData(ComputeChoice.Cuda, "-p:Compute=cuda")]
    [InlineData(ComputeChoice.DirectML, "-p:Compute=directml")]
    public void NamingAProviderThatIsNotInTheBuildIsAnError(ComputeChoice choice, string remedy) => Assert.Contains(
        remedy,
        Assert.Throws<InvalidInputException>(() => ComputeSelector.Open(Definition, choice, TimeSpan.Zero)).Message);

    [Fact]
    public void BytesThatAreNoModelAreRefusedInASentence() => Assert.Matches(
        @"^The model does not load on cpu \(.*\); export it again\.$",
        Assert.Throws<InvalidInputException>(() => ComputeSelector.Open(
            Definition with { Variants = [[1, 2, 3]] }, ComputeChoice.Cpu, TimeSpan.Zero)).Message);

    /// <summary>Whatever is chosen, the trial must have left no trace in its state.</summary>
    private static ComputeReport Choose(TimeSpan deadline, params ComputeProvider[] gpus)
    {
        (StreamingGraph graph, ComputeReport report) = ComputeSelector.Choose(Definition, gpus, deadline);
        using (graph)
        {
            Assert.Equal([2, 10], Accumulator.Step(graph, [1, 1]));
        }

        return report;
    }
}
