using System.Text.Json;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Filters;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Engine.Timecode;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Inference.Streaming;
using RealtimeEncoder.Plugins;

namespace RealtimeEncoder.Engine.Live;

/// <summary>
/// One opening of a device, with all that is built for its rate and period. One thread at a time opens, changes and
/// disposes it, and any may read it meanwhile.
/// </summary>
internal sealed class LiveStream : IDisposable
{
    private readonly Stack<IDisposable> _owned = [];
    private (int Ambisonic, int Phones) _reportedLatency;
    private long _newestTakeStart;

    /// <summary>Each switch of the encoder that is still in the history, with the kind that ran before it.</summary>
    private volatile (long Position, EncoderKind Before)[] _switches = [];

    /// <param name="lendBank">Gives encoders that outlive the stream. Without it, the stream has its own.</param>
    public LiveStream(
        SessionSettings settings,
        SessionServices services,
        Func<RackOptions, PluginRack> openPlugins,
        Func<StftLayout, EncoderBank>? lendBank = null)
    {
        Settings = settings;
        try
        {
            int[] auxiliary = settings.Auxiliary.Inputs();
            DeviceRequest allInputs = settings.Device with { Inputs = [.. settings.Device.Inputs, .. auxiliary] };
            Device = Own(services.OpenDevice(settings with { Device = allInputs }));
            (int rate, int period) = (Device.Format.SampleRate, Device.Format.BlockFrames);
            (RigDocument rig, EncoderSettings encoder) = (settings.Rig, settings.Encoder);
            var layout = new StftLayout(rate);
            EncoderBank bank =
                lendBank?.Invoke(layout) ?? Own(new EncoderBank(rig.Rig, layout, encoder, services.LoadNetwork));
            int extraTracks = settings.Auxiliary.Tracks.Count;
            Monitor = Own(new HeadphoneMonitor(
                rig.Rig, rate, period, encoder.Order, settings.Monitor, extraTracks, services.LoadHrtf));
            int budget = InferenceBudget.Live(bank.Layout, period, Monitor.LatencySamples);
            Rehearsal.Run(settings, bank, period, budget);

            Plugins = Own(openPlugins(new RackOptions(rate, period, encoder.Order)));
            Monitor.Insert = Plugins.Monitor;
            History = new StreamHistory(rig.Rig.Microphones.Length, encoder.Order, rate, auxiliary: auxiliary.Length);
            Timecode = settings.Auxiliary.LtcInput is { } ltc ? new(History, Array.IndexOf(auxiliary, ltc)) : null;
            Path = Own(new EncodingPath(rig, bank, encoder, budget, Plugins.Bus, History.Journal));
            StartDirectPathFor(settings.Monitor);
            Pipeline = new LivePipeline(Path, Monitor, History, period, settings.OutputGain(), settings.Device.Inputs);
            Player = Own(new Player(Pipeline, Monitor, Device.Format, settings.Monitor));
        }
        catch
        {
            DisposeOwned();
            throw;
        }
    }

    public SessionSettings Settings { get; private set; }

    public IAudioDevice Device { get; }

    public EncodingPath Path { get; }

    public HeadphoneMonitor Monitor { get; }

    public PluginRack Plugins { get; }

    public StreamHistory History { get; }

    /// <summary>Null unless an input has been chosen for it.</summary>
    public TimecodeReader? Timecode { get; }

    public LivePipeline Pipeline { get; }

    public Player Player { get; }

    public int PhonesLatencySamples => Monitor.Settings.Mode switch
    {
        MonitorMode.Binaural => Path.LatencySamples + Monitor.LatencySamples,
        MonitorMode.Direct => Monitor.DirectLatencySamples,
        MonitorMode.Solo =>
            Monitor.DirectLatencySamples - FilterLayout.DirectLatencySamples(History.SampleRate) - HrtfSamples,
        _ => Path.LatencySamples + Monitor.LatencySamples - HrtfSamples,
    };

    /// <summary>The position of the input that is coming out of the encoder now.</summary>
    private long OutputPosition => Math.Max(0, Pipeline.Position - Path.LatencySamples);

    private int HrtfSamples => BinauralRenderer.LatencyAt(History.SampleRate);

    /// <param name="seconds">How much input to take; may be infinite.</param>
    public void Start(double seconds)
    {
        Pipeline.InputEnd = (long)Math.Round(seconds * History.SampleRate);
        ReportLatency();
        Device.Start(Pipeline.Process);
    }

    /// <summary>
    /// Tells the device of the latency if that has changed, as it does with the monitor or the plug-ins.
    /// </summary>
    public void ReportLatency()
    {
        if (_reportedLatency != (Path.LatencySamples, PhonesLatencySamples))
        {
            _reportedLatency = (Path.LatencySamples, PhonesLatencySamples);
            Device.ReportLatency(_reportedLatency.Ambisonic, _reportedLatency.Phones);
        }
    }

    /// <summary>Glides to settings that the present ones can become, or throws and keeps the present ones.</summary>
    public void Change(SessionSettings next)
    {
        SessionSettings before = Settings;
        try
        {
            // The chain comes last, since it may load for many seconds, and a take may begin meanwhile.
            Glide(next with { ChainPath = before.ChainPath });
            if (next.ChainPath is { } chain && chain != before.ChainPath && chain != Plugins.ChainPath)
            {
                Plugins.Load(chain);
                Note(IncidentKind.SettingChanged, $"chain {System.IO.Path.GetFileName(chain)}");
            }

            Settings = next;
        }
        catch
        {
            Glide(before);
            throw;
        }
    }

    /// <summary>
    /// Puts what has just happened into the JSON of any take that covers this moment. Just after Record, the encoder
    /// is still working on input from before the take, so the incident is then placed at the take's first sample.
    /// </summary>
    public void Note(IncidentKind kind, string detail) => History.Journal.Add(
        new Incident(kind, Math.Max(OutputPosition, Interlocked.Read(ref _newestTakeStart)), Detail: detail));

    /// <summary>What a take should say about its making.</summary>
    /// <param name="start">Of the take, which with pre-record may lie before a switch of the encoder.</param>
    public TakeInfo DescribeTake(long start)
    {
        // This comes first, so that a change on another thread is either in the description or noted in the take.
        Interlocked.Exchange(ref _newestTakeStart, start);
        return new()
        {
            SampleRate = History.SampleRate,
            Software = Software.NameAndVersion,
            Device = Device.Format.Name,
            Inputs = Settings.Device.Inputs,
            Encoder = Settings.Encoder with
            {
                Kind = _switches.Where(each => each.Position >= start).Select(each => each.Before)
                    .FirstOrDefault(Settings.Encoder.Kind),
            },
            Model = Path.Encoder.Network?.Model,
            Compute = Path.Compute?.Name,
            Hrtf = Monitor.Settings.SofaPath,
            Rig = Settings.Rig,
            Chain = Plugins.ToJson(),
            Auxiliary = Settings.Auxiliary,
            Incidents = [.. Plugins.Slots
                .Where(slot => slot is { Insert: InsertPoint.Bus, Bypassed: false })
                .Where(slot => slot.Status
                    is SlotStatus.Missing or SlotStatus.Refused or SlotStatus.Failed or SlotStatus.Waiting)
                .Select(slot => new Incident(IncidentKind.PluginFailed, 0, Detail: slot.Problem ?? slot.Name))],
        };
    }

    public void Dispose()
    {
        Pipeline.Finish();
        DisposeOwned();
    }

    private static IEnumerable<string> ChangesOfEncoding(SessionSettings before, SessionSettings after)
    {
        static IEnumerable<string> Facts(SessionSettings settings) =>
        [
            $"encoder {settings.Encoder.Kind.ToString().ToLowerInvariant()}",
            .. JsonSerializer.SerializeToElement(settings.Encoder.Options, JsonSerializerOptions.Web).EnumerateObject()
                .Select(option => $"{option.Name} {option.Value}"),
            FormattableString.Invariant($"high-pass {settings.Rig.HighPassHz:0.#} Hz"),
            .. settings.Rig.Inputs.Select((input, index) => FormattableString.Invariant(
                $"microphone {index + 1} trim {input.TrimDb:0.##} dB{(input.Inverted ? ", inverted" : "")}")),
        ];

        return Facts(after).Except(Facts(before));
    }

    private void Glide(SessionSettings next)
    {
        StartDirectPathFor(next.Monitor);
        Player.MonitorSettings = next.Monitor;
        Path.Change(next.Encoder);
        Path.Change(next.Rig);
        Pipeline.OutputGain = next.OutputGain();
        if (next.Encoder.Kind != Settings.Encoder.Kind)
        {
            long oldest = History.Microphones.Start;
            _switches = [.. _switches.Where(each => each.Position >= oldest), (OutputPosition, Settings.Encoder.Kind)];
        }

        (SessionSettings before, Settings) = (Settings, next);
        foreach (string change in ChangesOfEncoding(before, next))
        {
            Note(IncidentKind.SettingChanged, change);
        }
    }

    private void StartDirectPathFor(MonitorSettings monitor)
    {
        if (monitor.Mode == MonitorMode.Direct)
        {
            Path.Encoder.StartDirectPath();
        }
    }

    private T Own<T>(T part)
        where T : IDisposable
    {
        _owned.Push(part);
        return part;
    }

    private void DisposeOwned()
    {
        while (_owned.TryPop(out IDisposable? part))
        {
            part.Dispose();
        }
    }
}
