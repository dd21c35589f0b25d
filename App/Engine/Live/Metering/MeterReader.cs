namespace RealtimeEncoder.Engine.Live.Metering;

/// <summary>Measures a stream from its history, so that meters cost the audio thread nothing.</summary>
internal sealed class MeterReader(LiveStream stream)
{
    /// <summary>More than can be on their way to a display at once.</summary>
    public const int Readings = 24;

    private readonly LevelMeter _inputs = new(stream.History.Microphones, stream.History.SampleRate);
    private readonly LevelMeter _auxiliary = new(stream.History.Auxiliary, stream.History.SampleRate);
    private readonly LevelMeter _field = new(stream.History.Heard, stream.History.SampleRate);
    private readonly LevelMeter _phones = new(stream.History.Phones, stream.History.SampleRate);
    private readonly DirectionMap _map = new(stream.History.SampleRate);

    private readonly MeterReading[] _readings = [.. Enumerable.Range(0, Readings).Select(_ => new MeterReading
    {
        Inputs = new Level[stream.History.Microphones.Channels],
        ExtraTracks = new Level[stream.Settings.Auxiliary.Tracks.Count],
        Ambisonics = new Level[stream.History.Heard.Channels],
        Phones = new Level[stream.History.Phones.Channels],
        Map = new byte[DirectionMap.Rows * DirectionMap.Columns],
    })];

    private int _next;

    /// <summary>Allocates nothing.</summary>
    public MeterReading Read()
    {
        MeterReading reading = _readings[_next];
        _next = (_next + 1) % Readings;
        _inputs.Read().CopyTo(reading.Inputs);
        _auxiliary.Read()[..reading.ExtraTracks.Length].CopyTo(reading.ExtraTracks);
        _field.Read().CopyTo(reading.Ambisonics);
        _phones.Read().CopyTo(reading.Phones);
        _map.Add(_field.Samples, _field.Frames);
        _map.Draw().CopyTo(reading.Map);
        reading.Timecode = stream.Timecode?.At(stream.History.Microphones.End);
        reading.Head = stream.Monitor.Head;
        reading.IsTracking = stream.Monitor.IsTracking;
        reading.LimiterReductionDb = stream.Monitor.LimiterReductionDb;
        return reading;
    }
}
