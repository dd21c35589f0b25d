using System.Diagnostics;
using System.Globalization;
using Microsoft.ML.OnnxRuntime;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Inference.Compute;

/// <summary>Puts a graph on the provider that was asked for, or on the fastest.</summary>
internal static class ComputeSelector
{
    private const int TrialFrames = 20;

    /// <summary>One slow frame in a trial is forgiven, since any thread can be pre-empted.</summary>
    private const int ForgivenFrames = 1;

    /// <param name="deadline">The time for a frame past which timing the CPU any longer tells nothing more.</param>
    /// <exception cref="InvalidInputException">The named provider is not available, or the graph is unfit.</exception>
    public static (StreamingGraph Graph, ComputeReport Report) Open(
        GraphDefinition definition, ComputeChoice choice, TimeSpan deadline)
    {
        if (choice == ComputeChoice.Auto)
        {
            return Choose(definition, ComputeProviders.Gpus, deadline, ComputeMemory.Shared);
        }

        ComputeProvider provider = ComputeProviders.Find(choice);
        return provider.Problem is null
            ? (Load(definition, provider), new ComputeReport(choice, $"as requested, on {provider.Device}"))
            : throw new InvalidInputException(
                $"The network cannot run on {choice.Name()}: {provider.Problem}, or use --compute cpu.");
    }

    /// <summary>Takes whichever of the CPU and the GPUs is fastest, now or in the trial that is remembered.</summary>
    /// <param name="time">Stands in for <see cref="FrameTime"/> in tests.</param>
    public static (StreamingGraph Graph, ComputeReport Report) Choose(
        GraphDefinition definition,
        IEnumerable<ComputeProvider> gpus,
        TimeSpan deadline,
        ComputeMemory? memory = null,
        Func<ComputeProvider, TimeSpan>? time = null)
    {
        ComputeProvider cpu = ComputeProviders.Find(ComputeChoice.Cpu);
        ComputeProvider[] found = [.. gpus.Where(gpu => gpu.Problem is null)];
        ComputeProvider[] real = [.. found.Where(gpu => !gpu.IsSoftware)];
        if (real.Length == 0)
        {
            string reason = found is [var emulated, ..]
                ? $"{emulated.Choice.Name()} has only a software adapter"
                : "no GPU was found";
            return (Load(definition, cpu), new ComputeReport(ComputeChoice.Cpu, reason));
        }

        string key = ComputeMemory.KeyOf(definition, real);
        if (memory?.Recall(key) is { } earlier
            && real.Append(cpu).FirstOrDefault(one => one.Choice == earlier.Provider) is { } winner
            && TryLoad(definition, winner) is { } loaded)
        {
            return (loaded, earlier with { Reason = $"in an earlier trial, {earlier.Reason}" });
        }

        (StreamingGraph graph, ComputeReport report) = Race(
            definition, cpu, real, deadline, (provider, run, limit) => time?.Invoke(provider) ?? FrameTime(run, limit));
        memory?.Keep(key, report);
        return (graph, report);
    }

    private static (StreamingGraph Graph, ComputeReport Report) Race(
        GraphDefinition definition,
        ComputeProvider cpu,
        ComputeProvider[] gpus,
        TimeSpan deadline,
        Func<ComputeProvider, StreamingGraph, TimeSpan, TimeSpan> time)
    {
        static string Result(ComputeProvider provider, TimeSpan frame) => string.Create(
            CultureInfo.InvariantCulture,
            $"{provider.Choice.Name()} took {frame.TotalMilliseconds:0.0} ms for a frame on {provider.Device}");

        (StreamingGraph best, ComputeChoice choice) = (Load(definition, cpu), cpu.Choice);
        TimeSpan shortest = time(cpu, best, deadline);
        List<string> results = [Result(cpu, shortest)];
        foreach (ComputeProvider gpu in gpus)
        {
            StreamingGraph? loser = null;
            try
            {
                loser = new StreamingGraph(definition, gpu);
                TimeSpan frame = time(gpu, loser, shortest);
                results.Add(Result(gpu, frame));
                if (frame < shortest)
                {
                    (best, loser, choice, shortest) = (loser, best, gpu.Choice, frame);
                }
            }
            catch (OnnxRuntimeException failure)
            {
                results.Add($"{gpu.Choice.Name()} failed: {FirstLine(failure)}");
            }

            loser?.Dispose();
        }

        return (best, new ComputeReport(choice, string.Join("; ", results)));
    }

    private static StreamingGraph? TryLoad(GraphDefinition definition, ComputeProvider provider)
    {
        try
        {
            return new StreamingGraph(definition, provider);
        }
        catch (OnnxRuntimeException)
        {
            return null;
        }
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

    public static string FirstLine(Exception failure) => failure.Message.Split('\n')[0].Trim().TrimEnd('.');
}
