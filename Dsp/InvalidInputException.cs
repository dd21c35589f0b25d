namespace RealtimeEncoder.Dsp;

/// <summary>
/// Something that the user supplied cannot be used. The message is one sentence with the cause and the remedy,
/// fit to show as it is.
/// </summary>
public sealed class InvalidInputException(string message, Exception? cause = null) : Exception(message, cause);
