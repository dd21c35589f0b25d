using System.Diagnostics;
using System.Globalization;
using Microsoft.ML.OnnxRuntime;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Inference.Compute;

/// <summary>Puts a graph on the provider that was asked for, or on the best one that keeps up.</summary>
internal static class ComputeSelector
{
    private const int TrialFrames = 20;

    /// <summary>One slow frame in a trial is forgiven, since any thread can be pre-empted.</summary>
    private const int ForgivenFrames = 1;

    /// <param name="deadline">The time in which a GPU must run any variant for <c>Auto</c> to take it.</param>
    /// <exception cref="InvalidInputException">The named provider is not available, or the graph is unfit.</exception>
    public static (StreamingGraph Graph, ComputeReport Report) Open(
        GraphDefinition definition, ComputeChoice choice, TimeSpan deadline)
    {
        if (choice == ComputeChoice.Auto)
        {
            return Choose(definition, ComputeProviders.Gpus, deadline);
        }

        ComputeProvider provider = ComputeProviders.Find(choice);
        return provider.Problem is null
            ? (Load(definition, provider), new ComputeReport(choice, $"as requested, on {provider.Device}"))
            : throw new InvalidInputException(
                $"The network cannot run on {choice.Name()}: {provider.Problem}, or use --compute cpu.");
    }

    /// <summary>Takes the first of the GPUs that meets the deadline, and otherwise the CPU.</summary>
    public static (StreamingGraph Graph, ComputeReport Report) Choose(
        GraphDefinition definition, IEnumerable<ComputeProvider> gpus, TimeSpan deadline)
    {
        List<string> refusals = [];
        foreach (ComputeProvider gpu in gpus.Where(gpu => gpu.Problem is null))
        {
            if (gpu.IsSoftware)
            {
                refusals.Add($"{gpu.Choice.Name()} has only a software adapter");
                continue;
            }

            StreamingGraph? graph = null;
            try
            {
                graph = new StreamingGraph(definition, gpu);
                TimeSpan time = FrameTime(graph, deadline);
                string timing = string.Create(
                    CultureInfo.InvariantCulture,
                    $"{gpu.Device} takes {time.TotalMilliseconds:0.0} ms for a frame, " +
                    $"with {deadline.TotalMilliseconds:0.0} ms allowed");
                if (time <= deadline)
                {
                    return (graph, new ComputeReport(gpu.Choice, timing));
                }

                refusals.Add($"{gpu.Choice.Name()} on {timing}");
            }
            catch (OnnxRuntimeException failure)
            {
                refusals.Add($"{gpu.Choice.Name()} failed: {FirstLine(failure)}");
            }

            graph?.Dispose();
        }

        string reason = refusals.Count == 0 ? "no GPU was found" : string.Join("; ", refusals);
        return (Load(definition, ComputeProviders.Find(ComputeChoice.Cpu)),
            new ComputeReport(ComputeChoice.Cpu, reason));
    }

    private static StreamingGraph Load(GraphDefinition definition, ComputeProvider provider)
    {
        try
        {
            return new StreamingGraph(definition, provider);
        }
        catch (OnnxRuntimeException failure)
        {
            string remedy = provider.Choice == ComputeChoice.Cpu ? "export it again" : "use --compute cpu";
            throw new InvalidInputException(
                $"The model does not load on {provider.Choice.Name()} ({FirstLine(failure)}); {remedy}.", failure);
        }
    }

    /// <summary>The slowest frame that is not forgiven. The trial ends as soon as it is lost.</summary>
    private static TimeSpan FrameTime(StreamingGraph graph, TimeSpan deadline)
    {
        graph.WarmUp();
        List<TimeSpan> times = [];
        while (times.Count < TrialFrames && times.Count(time => time > deadline) <= ForgivenFrames)
        {
            long start = Stopwatch.GetTimestamp();
            graph.Run(times.Count % graph.Variants);
            times.Add(Stopwatch.GetElapsedTime(start));
        }

        graph.Reset();
        return times.OrderDescending().ElementAt(ForgivenFrames);
    }

    private static string FirstLine(Exception failure) => failure.Message.Split('\n')[0].Trim().TrimEnd('.');
}
