using RealtimeEncoder.Dsp;
using RealtimeEncoder.Inference.Compute;

namespace RealtimeEncoder.Tests.Compute;

[Collection("GPU")]
public sealed class StreamingGraphTests
{
    public static TheoryData<ComputeChoice> Providers => [ComputeChoice.Cpu, ComputeChoice.WebGpu];

    [Theory]
    [MemberData(nameof(Providers))]
    public void StateCarriesFromFrameToFrameAndAcrossVariants(ComputeChoice choice)
    {
        using StreamingGraph graph = Open(choice);
        graph.WarmUp();

        Assert.Equal([2, 30], Accumulator.Step(graph, [1, 3]));
        Assert.Equal([6, 40], Accumulator.Step(graph, [2, 1]));
        Assert.Equal([-4, 20], Accumulator.Step(graph, [5, 2], variant: 1));
        Assert.Equal([-2, 30], Accumulator.Step(graph, [1, 1]));
        graph.Reset();
        Assert.Equal([2, 10], Accumulator.Step(graph, [1, 1]));
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void AFrameAllocatesNothing(ComputeChoice choice)
    {
        using StreamingGraph graph = Open(choice);

        Assert.Equal(0, Allocations.Of(() => graph.Run(), calls: 10));
    }

    [Fact]
    public void AConstantOfTheWrongSizeIsRefused() => Assert.Contains(
        "'gain' takes 2 values, not 3",
        Assert.Throws<InvalidInputException>(
            () => new StreamingGraph(Accumulator.With(1, 2, 3), ComputeProviders.Find(ComputeChoice.Cpu))).Message);

    private static StreamingGraph Open(ComputeChoice choice) => new(
        Accumulator.With(2, 10), choice == ComputeChoice.Cpu ? ComputeProviders.Find(choice) : SwiftShader.WebGpu());
}
