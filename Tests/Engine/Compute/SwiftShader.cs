using System.Runtime.CompilerServices;
using RealtimeEncoder.Inference.Compute;

namespace RealtimeEncoder.Tests.Compute;

/// <summary>Chromium's Vulkan driver for the CPU, on which the real WebGPU provider runs without a GPU.</summary>
internal static class SwiftShader
{
    private const string Manifest = "/usr/lib/chromium/vk_swiftshader_icd.json";

    /// <summary>The provider, set to refuse a graph of which it would leave any node to the CPU.</summary>
    public static ComputeProvider WebGpu()
    {
        Needs.That(
            File.Exists(Manifest), "SwiftShader is not installed (Debian packages chromium-common, libvulkan1).");
        ComputeProvider provider = ComputeProviders.Find(ComputeChoice.WebGpu);
        Assert.Null(provider.Problem);
        return provider with { MustRunEveryNode = true };
    }

    /// <summary>Providers are looked for once, by whichever test comes first.</summary>
    [ModuleInitializer]
    internal static void Offer()
    {
        if (File.Exists(Manifest))
        {
            NativeEnvironment.Set("VK_ICD_FILENAMES", Manifest);
            NativeEnvironment.Set("ORT_WEBGPU_EP_ALLOW_SOFTWARE_ADAPTER", "1");
        }
    }
}
