using System.Numerics;
using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Threading;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Ffmpeg;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Text;
using RealtimeEncoder.Inference;
using RealtimeEncoder.Inference.Compute;

namespace RealtimeEncoder.Engine.Diagnostics;

/// <summary>Finds what this computer lacks by trying each thing, as the programs themselves would.</summary>
public static class Checkup
{
    /// <summary>What the window needs on Linux, with Debian's package for each.</summary>
    private static readonly (string Library, string Package)[] WindowLibraries =
    [
        ("libX11.so.6", "libx11-6"), ("libICE.so.6", "libice6"), ("libSM.so.6", "libsm6"),
        ("libfontconfig.so.1", "libfontconfig1"),
    ];

    public static IEnumerable<Finding> Computer()
    {
        yield return new Finding(
            "system", $"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}");
        yield return new Finding(
            "processor",
            $"{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}, " +
            $"{Environment.ProcessorCount} logical cores, {Vector<byte>.Count * 8}-bit vectors");
        yield return new Finding("priority", Priority());
        yield return new Finding("sleep", KeepAwake.IsGranted()
            ? "The computer is kept awake during a take."
            : new SleepNotPrevented().Describe(NoticeWording.Neutral));
        if (PowerSupply.IsOnBattery)
        {
            yield return new Finding("power", new OnBattery().Describe(NoticeWording.Neutral));
        }

        if (OperatingSystem.IsLinux())
        {
            yield return new Finding("window", Window());
        }

        yield return new Finding("ffmpeg", Ffmpeg());
    }

    public static IEnumerable<Finding> Network()
    {
        Finding runtime = Runtime();
        yield return runtime;
        if (runtime.IsFault)
        {
            yield break;
        }

        foreach (ComputeChoice choice in Enum.GetValues<ComputeChoice>().Where(choice => choice != ComputeChoice.Auto))
        {
            ComputeProvider provider = ComputeProviders.Find(choice);
            yield return new Finding(
                choice.Name(),
                provider.Problem is { } problem ? $"Not available: {problem}." : $"Runs on {provider.Device}.");
        }

        ComputeMemory.Shared?.Forget();
        yield return Model();
    }

    private static string Priority()
    {
        bool raised = false;
        var thread = new Thread(() => raised = AudioPriority.Raise());
        thread.Start();
        thread.Join();
        return raised ? "Audio threads get real-time priority."
            : OperatingSystem.IsLinux()
                ? "Real-time priority is not allowed, so a busy computer may cause late frames; join the group " +
                  "'audio', put '@audio - rtprio 95' in /etc/security/limits.d/audio.conf, and log in again."
                : "Real-time priority is not available; close other programs while you record.";
    }

    private static string Window()
    {
        string[] missing =
            [.. WindowLibraries.Where(one => !NativeLibrary.TryLoad(one.Library, out _)).Select(one => one.Package)];
        return missing.Length == 0
            ? "rtenc-desktop has the libraries that it needs."
            : $"rtenc-desktop lacks libraries; install (on Debian) {string.Join(' ', missing)}.";
    }

    private static string Ffmpeg()
    {
        try
        {
            return FfmpegInstallation.Find() is { } ffmpeg
                ? $"ffmpeg {ffmpeg.ReadVersion()} is there for video and compressed audio."
                : $"Video and compressed audio need ffmpeg, which is not on the PATH; {FfmpegInstallation.HowToGet}.";
        }
        catch (InvalidInputException broken)
        {
            return broken.Message;
        }
    }

    private static Finding Model()
    {
        try
        {
            using INetwork encoder = NeuralModel.Shipped.CreateNetwork(
                new LinearDesign(RigLibrary.Presets[0].Document.Rig, new StftLayout(48_000)), new NeuralOptions());
            encoder.WarmUp();
            return new Finding("model", $"{NeuralModel.Shipped.Id} runs, by default on {encoder.Compute}.");
        }
        catch (InvalidInputException problem)
        {
            return new Finding("model", problem.Message, Severity.Fault);
        }
    }

    private static Finding Runtime()
    {
        try
        {
            return new Finding("runtime", $"ONNX Runtime {OrtRuntime.Start().GetVersionString()}, with telemetry off.");
        }
        catch (DllNotFoundException missing)
        {
            return new Finding("runtime", missing.Message, Severity.Fault);
        }
    }
}
