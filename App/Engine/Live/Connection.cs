using RealtimeEncoder.Engine.Live.Metering;

namespace RealtimeEncoder.Engine.Live;

/// <summary>A stream, with what turns it into a status, notices and meter readings.</summary>
internal sealed record Connection(LiveStream Stream, StreamWatch Watch, AuxiliaryWatch Auxiliary, MeterReader Meters);
