using System.Runtime.InteropServices;
using System.Security.Cryptography;
using RealtimeEncoder.Dsp;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training;

/// <summary>Gets libtorch ready. Call <see cref="Prepare"/> before the first tensor.</summary>
internal static partial class TorchLibrary
{
    /// <summary>libLibTorchSharp.so of TorchSharp 0.107.0 for linux-x64, as published.</summary>
    private const string PublishedSha256 = "cf33b1b0bb6bbb9754a768fb5c5d04d9f498603be50e73f55621a0b40ee608b8";

    private static readonly Lazy<bool> Prepared = new(() =>
    {
        if (OperatingSystem.IsLinux())
        {
            LowerLibstdcxxRequirement();
            KeepFreedMemory();
        }

        return true;
    });

    public static void Prepare() => _ = Prepared.Value;

    public static Device Open(string name)
    {
        Prepare();
        return name switch
        {
            "auto" => cuda.is_available() ? CUDA : CPU,
            "cpu" => CPU,
            _ when cuda.is_available() => CUDA,
            _ => throw new InvalidInputException(
                "No CUDA device is available; build with -p:Torch=cuda on a machine with an NVIDIA GPU, "
                + "or use --device cpu."),
        };
    }

    /// <summary>
    /// TorchSharp's library asks for GLIBCXX_3.4.32, for one symbol that nothing uses, and so does not load on
    /// Debian 12. Where the system lacks that version, the copy beside this program is made to ask for 3.4.30.
    /// </summary>
    private static void LowerLibstdcxxRequirement()
    {
        const int VersionDigit = 0x3de73, NameHash = 0x3fa30;
        if (!NativeLibrary.TryLoad("libstdc++.so.6", out nint system)
            || dlvsym(system, "_ZSt21ios_base_library_initv", "GLIBCXX_3.4.32") != 0)
        {
            return;
        }

        foreach (string folder in (string[])["runtimes/linux-x64/native", "."])
        {
            string path = Path.Combine(AppContext.BaseDirectory, folder, "libLibTorchSharp.so");
            byte[] library = File.Exists(path) ? File.ReadAllBytes(path) : [];
            if (Convert.ToHexStringLower(SHA256.HashData(library)) == PublishedSha256)
            {
                (library[VersionDigit], library[NameHash]) = (0x30, 0x40);

                // A new file takes the name, in case the old one is a link into the package cache.
                string draft = $"{path}.{Environment.ProcessId}";
                File.WriteAllBytes(draft, library);
                File.Move(draft, path, overwrite: true);
            }
        }
    }

    /// <summary>
    /// By default glibc returns each large tensor to the kernel, and faults it in again for the next.
    /// </summary>
    private static void KeepFreedMemory()
    {
        const int TrimThreshold = -1, MmapThreshold = -3;
        _ = mallopt(TrimThreshold, int.MaxValue);
        _ = mallopt(MmapThreshold, 32 << 20);
    }

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint dlvsym(nint library, string symbol, string version);

    [LibraryImport("libc")]
    private static partial int mallopt(int parameter, int value);
}
