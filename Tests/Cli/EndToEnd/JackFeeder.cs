using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Tests.EndToEnd;

/// <summary>
/// A JACK client in this process that plays microphones into another. It joins first, because a new client holds the
/// server up; so it gets the name "rtenc", and the program under test is <see cref="Listener"/>.
/// </summary>
internal sealed class JackFeeder : IDisposable
{
    public const string Listener = "rtenc-01";

    private readonly JackServer _server;
    private readonly AudioBuffer _microphones;
    private readonly int _slowness;
    private readonly IAudioDevice _device;
    private volatile int _position;
    private volatile bool _playing;

    /// <param name="slowness">How many periods it holds up each cycle, which gives the network that time.</param>
    public JackFeeder(JackServer server, AudioBuffer microphones, int slowness)
    {
        (_server, _microphones, _slowness) = (server, microphones, slowness);
        _device = AudioDevices.Open(
            new DeviceRequest { Backend = AudioBackend.Jack, Device = server.Name, Inputs = [], Outputs = [0, 0] });
        _device.Start(Process);
    }

    /// <summary>Returns when the microphones and a quarter of a second of silence have been played.</summary>
    public void Play()
    {
        for (int microphone = 0; microphone < _microphones.Channels; microphone++)
        {
            _server.Run("jack_connect", $"rtenc:ambi_{microphone}", $"{Listener}:in_{microphone + 1}");
        }

        _playing = true;
        Eventually.True(() => _position > _microphones.Length + (_device.Format.SampleRate / 4));
    }

    public void Dispose() => _device.Dispose();

    private void Process(in DeviceBlock block)
    {
        Thread.Sleep(1000 * _slowness * block.Frames / _device.Format.SampleRate);
        int start = Math.Min(_position, _microphones.Length);
        int frames = _playing ? block.Frames : 0;
        for (int microphone = 0; microphone < _microphones.Channels; microphone++)
        {
            _microphones[microphone][start..Math.Min(start + frames, _microphones.Length)]
                .CopyTo(block.Output(microphone));
        }

        _position += frames;
    }
}
