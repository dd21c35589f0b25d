using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp;
using static RealtimeEncoder.Devices.Platform.MiniAudio.LibMiniAudio;

namespace RealtimeEncoder.Devices.Platform.MiniAudio;

/// <summary>WASAPI in shared mode on Windows, and Core Audio on macOS.</summary>
internal sealed unsafe class MiniAudioSystem : ISoundSystem
{
    private readonly nint _context = AllocateContext();

    public MiniAudioSystem()
    {
        int result = ma_context_init(OperatingSystem.IsWindows() ? Wasapi : CoreAudio, 1, 0, _context);
        if (result != 0)
        {
            sf_free((void*)_context);
            throw new InvalidInputException(
                $"The system's audio service does not answer ({Describe(result)}); start it.");
        }
    }

    public IReadOnlyList<Endpoint> Endpoints(bool capture)
    {
        List<Endpoint> endpoints = [];
        _ = ma_context_get_devices(
            _context, out Info* outputs, out int outputCount, out Info* inputs, out int inputCount);
        for (int index = 0; index < (capture ? inputCount : outputCount); index++)
        {
            Info* listed = (capture ? inputs : outputs) + index;
            Info details = default;
            _ = ma_context_get_device_info(_context, capture ? Capture : Playback, listed->Id, &details);
            string name = Marshal.PtrToStringUTF8((nint)listed->Name) ?? "";
            string id = Convert.ToBase64String(new ReadOnlySpan<byte>(listed->Id, IdBytes));

            // WASAPI tells the format in use. Core Audio lists those that are possible, and not which is set.
            int rate = OperatingSystem.IsWindows() || details.FormatCount == 1 ? details.SampleRate : 0;
            endpoints.Add(new Endpoint(name, id, capture, details.Channels, rate)
            {
                IsDefault = listed->IsDefault != 0,
                Problem = details.Channels == 0 ? MiniAudioStream.Refusal(name, "it does not tell its format") : null,
            });
        }

        return endpoints;
    }

    /// <summary>With any other number of channels than the endpoint's own, the system would mix them.</summary>
    public ISystemStream Open(Endpoint endpoint, int channels, int? sampleRate, int periodFrames)
    {
        // Asked for any rate but its own, miniaudio would resample the microphones.
        var stream = new MiniAudioStream(_context, endpoint, endpoint.IsCapture ? null : sampleRate, periodFrames);
        if (sampleRate is { } rate && rate != stream.SampleRate)
        {
            stream.Dispose();
            throw new InvalidInputException(
                $"'{endpoint.Name}' is set to {stream.SampleRate} Hz, not {rate} Hz; " +
                "change that in the system's sound settings, or leave the sample rate out.");
        }

        return stream;
    }

    public void Dispose()
    {
        _ = ma_context_uninit(_context);
        sf_free((void*)_context);
    }

    private static nint AllocateContext()
    {
        try
        {
            return sf_allocate_context();
        }
        catch (DllNotFoundException missing)
        {
            string remedy =
                OperatingSystem.IsWindows() ? "the Microsoft Visual C++ Redistributable" : "the program again";
            throw new InvalidInputException($"The system back end's library does not load; install {remedy}.", missing);
        }
    }
}
