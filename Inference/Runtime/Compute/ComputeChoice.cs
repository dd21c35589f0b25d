namespace RealtimeEncoder.Inference.Compute;

/// <summary>Where the network runs. Naming a provider that is not available is an error.</summary>
public enum ComputeChoice
{
    /// <summary>Whichever of the CPU and the GPUs is fastest in a trial.</summary>
    Auto,

    /// <summary>One CPU core.</summary>
    Cpu,

    /// <summary>Any recent GPU, through Direct3D 12, Vulkan or Metal.</summary>
    WebGpu,

    /// <summary>An NVIDIA GPU, in a build made with <c>-p:Compute=cuda</c>.</summary>
    Cuda,

    /// <summary>A Direct3D 12 GPU, in a build made with <c>-p:Compute=directml</c>.</summary>
    DirectML,
}
