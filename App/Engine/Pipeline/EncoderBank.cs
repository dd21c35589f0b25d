using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>Loads a network, or says in an <see cref="InvalidInputException"/> why it cannot.</summary>
internal delegate INetwork NetworkLoader(Rig rig, StftLayout layout, EncoderSettings settings);

/// <summary>
/// The encoders of one rig at one rate. Each is built when it is first asked for, so the linear encoder works on a
/// computer that cannot load the model. One thread at a time.
/// </summary>
internal sealed class EncoderBank(Rig rig, StftLayout layout, EncoderSettings settings, NetworkLoader loadNetwork)
    : IDisposable
{
    private LinearEncoder? _linear;
    private Gashp? _gashp;

    public Rig Rig { get; } = rig;

    public StftLayout Layout { get; } = layout;

    /// <summary>Null until <see cref="LoadNetwork"/>.</summary>
    public INetwork? Network { get; private set; }

    /// <summary>The network if it is asked for, and beside it the fixed filter, on two cores.</summary>
    public EncoderBank Prepare(EncoderKind kind)
    {
        Task design = Task.Run(() => Fixed(kind));
        try
        {
            _ = kind == EncoderKind.Neural ? LoadNetwork() : null;
        }
        finally
        {
            design.GetAwaiter().GetResult();
        }

        return this;
    }

    /// <summary>The encoder itself, or for the neural one its fallback.</summary>
    public ISpectralEncoder Fixed(EncoderKind kind) => kind == EncoderKind.Gashp
        ? _gashp ??= new Gashp(Rig, Layout)
        : _linear ??= new LinearEncoder(Rig, Layout, settings.DiffuseEq);

    public INetwork LoadNetwork() => Network ??= loadNetwork(Rig, Layout, settings);

    /// <summary>Gives up a network that a thread still hangs in, which disposal would crash.</summary>
    public void AbandonNetwork() => Network = null;

    public void Dispose() => Network?.Dispose();
}
