using RealtimeEncoder.Devices;
using RealtimeEncoder.Devices.Files;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Recordings;

namespace RealtimeEncoder.Engine.Live.Sources;

/// <summary>Opens what a session's settings name: sound hardware, a file, or the demo scene.</summary>
internal static class SessionDevices
{
    public static IAudioDevice Open(SessionSettings settings)
    {
        DeviceRequest request = settings.Device with
        {
            AmbisonicChannels = settings.Device.Inputs.Count == 0 ? 0 : settings.Encoder.Order.Channels(),
        };
        if (request.Backend != AudioBackend.File)
        {
            return AudioDevices.Open(request);
        }

        if (settings.InputFile is { } path)
        {
            return Play(RecordedInput.Named(path).Open(), request, settings);
        }

        // The scene has nothing for extra tracks or timecode, which stay silent.
        AudioBuffer heard = DemoScene.Record(settings.Rig.Rig);
        var microphones = new AudioBuffer(Math.Max(heard.Channels, request.Inputs.Count), heard.Length);
        heard.All.CopyTo(microphones.All);
        var scene = new MemoryReader("Demo scene", microphones, DemoScene.SampleRate);
        request = request with
        {
            Inputs = [.. Enumerable.Range(1, request.Inputs.Count)],
            SampleRate = scene.SampleRate,
        };
        return Play(scene, request, settings);
    }

    /// <summary>A request that the source cannot meet goes to the file device, which says why.</summary>
    private static IAudioDevice Play(AudioReader recording, DeviceRequest request, SessionSettings settings)
    {
        AudioReader source = settings.Loop ? new LoopedReader(recording) : recording;
        return !settings.SilentDemo && request.Inputs.All(input => input <= source.Channels)
            && (request.SampleRate ?? source.SampleRate) == source.SampleRate
            && TryOpenSystemOutput(source.SampleRate) is { } output
                ? new AudibleSourceDevice(source, request, output)
                : new FileDevice(source, request);
    }

    private static IAudioDevice? TryOpenSystemOutput(int sampleRate)
    {
        try
        {
            return AudioDevices.Open(new DeviceRequest
            {
                Backend = AudioBackend.System,
                Inputs = [],
                AmbisonicChannels = 0,
                SampleRate = sampleRate,
            });
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }
}
