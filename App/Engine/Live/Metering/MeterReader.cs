namespace RealtimeEncoder.Engine.Live.Metering;

/// <summary>Measures a stream from its history, so that meters cost the audio thread nothing.</summary>
internal sealed class MeterReader(LiveStream stream)
{
    private readonly LevelMeter _inputs = new(stream.History.Microphones, stream.History.SampleRate);
    private readonly LevelMeter _field = new(stream.History.Heard, stream.History.SampleRate);
    private readonly LevelMeter _phones = new(stream.History.Phones, stream.History.SampleRate);
    private readonly DirectionMap _map = new(stream.History.SampleRate);

    public MeterReading Read()
    {
        Level[] field = _field.Read();
        _map.Add(_field.Samples, _field.Frames);
        return new MeterReading
        {
            Inputs = _inputs.Read(),
            Ambisonics = field,
            Phones = _phones.Read(),
            Map = _map.Draw(),
            Head = stream.Monitor.Head,
            IsTracking = stream.Monitor.IsTracking,
            LimiterReductionDb = stream.Monitor.LimiterReductionDb,
        };
    }
}
