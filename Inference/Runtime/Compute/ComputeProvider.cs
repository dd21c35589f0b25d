using Microsoft.ML.OnnxRuntime;
using RealtimeEncoder.Dsp.Threading;

namespace RealtimeEncoder.Inference.Compute;

/// <summary>One ONNX Runtime execution provider as found on this machine.</summary>
/// <param name="Device">The hardware, in words.</param>
internal sealed record ComputeProvider(ComputeChoice Choice, string Device)
{
    /// <summary>Why the provider cannot be used, with the remedy, as a clause. Null if it can.</summary>
    public string? Problem { get; init; }

    /// <summary>The "GPU" is an emulation on the CPU.</summary>
    public bool IsSoftware { get; init; }

    /// <summary>Refuses a graph with a node that the provider would leave to the CPU.</summary>
    public bool MustRunEveryNode { get; init; }

    /// <summary>Adds the provider to a session's options.</summary>
    public Action<SessionOptions>? Append { get; init; }

    /// <summary>Where the provider keeps its tensors. Null is host memory.</summary>
    public OrtMemoryInfo? DeviceMemory { get; init; }

    /// <summary>
    /// A session that runs on the calling thread alone, so its priority and its load are the caller's.
    /// </summary>
    public InferenceSession CreateSession(byte[] model)
    {
        OrtRuntime.Start();
        using var options = new SessionOptions
        {
            IntraOpNumThreads = 1,
            InterOpNumThreads = 1,
            ExecutionMode = ExecutionMode.ORT_SEQUENTIAL,
            LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL,
        };
        options.AddSessionConfigEntry("session.intra_op.allow_spinning", "0");
        options.AddSessionConfigEntry("session.set_denormal_as_zero", "1");
        options.AddSessionConfigEntry("session.disable_cpu_ep_fallback", MustRunEveryNode ? "1" : "0");
        Append?.Invoke(options);

        // The first session sets the mode of the thread that makes it, which may be a host program's: put it back.
        using var flushed = Denormals.Flush();
        return new InferenceSession(model, options);
    }
}
