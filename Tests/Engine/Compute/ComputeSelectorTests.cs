using RealtimeEncoder.Dsp;
using RealtimeEncoder.Inference.Compute;

namespace RealtimeEncoder.Tests.Compute;

[Collection("GPU")]
public sealed class ComputeSelectorTests
{
    private static readonly GraphDefinition Definition = Accumulator.With(2, 10);

    /// <summary>With nothing to append it runs on the CPU, so the tests say how long it takes.</summary>
    private static readonly ComputeProvider Gpu = new(ComputeChoice.WebGpu, "Card");

    [Theory]
    [InlineData(2, ComputeChoice.WebGpu)]
    [InlineData(7, ComputeChoice.Cpu)]
    public void AutoTakesTheFasterEvenIfBothKeepUp(int gpuMs, ComputeChoice expected) => Assert.Equal(
        new(expected, $"cpu took 3.0 ms for a frame on one core; webgpu took {gpuMs}.0 ms for a frame on Card"),
        Choose([Gpu], gpuMs));

    [Fact]
    public void TheChoiceIsRememberedUntilTheGpuChangesOrItIsForgotten()
    {
        using var folder = new TempFolder();
        ComputeMemory Memory() => new(folder["choices"]);
        Choose([Gpu], gpuMs: 2, Memory());

        ComputeReport again = Choose([Gpu], gpuMs: 7, Memory());

        Assert.Equal(ComputeChoice.WebGpu, again.Provider);
        Assert.StartsWith("in an earlier trial", again.Reason);
        Assert.Equal(ComputeChoice.Cpu, Choose([Gpu with { Device = "Other" }], gpuMs: 7, Memory()).Provider);
        Memory().Forget();
        Assert.Equal(ComputeChoice.Cpu, Choose([Gpu], gpuMs: 7, Memory()).Provider);
    }

    [Fact]
    public void AutoPassesOverAGpuThatFailsOrIsEmulated()
    {
        ComputeProvider failing =
            new(ComputeChoice.Cuda, "Other") { Append = all => all.AppendExecutionProvider("QNN") };

        Assert.Matches(@"^cpu \(cpu took .*; cuda failed: ", Choose([failing]).ToString());
        Assert.Equal("cpu (webgpu has only a software adapter)", Choose([Gpu with { IsSoftware = true }]).ToString());
    }

    [Fact]
    public void WithoutAGpuAutoSaysSo() =>
        Assert.Equal("cpu (no GPU was found)", Choose([Gpu with { Problem = "absent" }]).ToString());

    [Fact]
    public void AnAdapterIsNamedOnlyWhereTheSystemsChoiceIsKnown()
    {
        GraphicsAdapter builtIn = new("Built-in", false, false), a = new("A", true, false), b = new("B", true, false);

        Assert.Equal("A", GraphicsAdapter.NameOfFastest([builtIn, a]));
        Assert.Equal("B", GraphicsAdapter.NameOfFastest([a, b with { IsPreferred = true }]));
        Assert.Equal("the system's choice of A and B", GraphicsAdapter.NameOfFastest([builtIn, a, b]));
    }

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
    /// <param name="gpuMs">Beside 3 ms for the CPU. Without it, both are really timed.</param>
    private static ComputeReport Choose(ComputeProvider[] gpus, int? gpuMs = null, ComputeMemory memory = null)
    {
        TimeSpan Time(ComputeProvider one) =>
            TimeSpan.FromMilliseconds(one.Choice == ComputeChoice.Cpu ? 3 : gpuMs.Value);
        (StreamingGraph graph, ComputeReport report) =
            ComputeSelector.Choose(Definition, gpus, TimeSpan.FromMinutes(1), memory, gpuMs is null ? null : Time);
        using (graph)
        {
            Assert.Equal([2, 10], Accumulator.Step(graph, [1, 1]));
        }

        return report;
    }
}
