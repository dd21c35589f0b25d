namespace RealtimeEncoder.Dsp;

/// <summary>
/// Something that the user supplied cannot be used. The message is one sentence with the cause and the remedy,
/// fit to show as it is.
/// </summary>
public sealed class InvalidInputException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Throws unless the condition holds. Numbers in the message are written alike in every locale.</summary>
    internal static void Require(bool condition, FormattableString otherwise)
    {
        if (!condition)
        {
            throw new InvalidInputException(FormattableString.Invariant(otherwise));
        }
    }
}
