namespace RealtimeEncoder.Formats;

/// <summary>
/// Who reads this process's errors and warnings. A terminal's user is given a command or an option as the remedy, and
/// the window's user one of its pages. Like the language, that is the same for a whole process and its children.
/// </summary>
public static class FrontEnd
{
    /// <summary>The environment variable by which a child process learns that it works for the window.</summary>
    internal const string WindowVariable = "RTENC_FOR_WINDOW";

    /// <summary>Set at the start by the window, and by the engine's process that serves it.</summary>
    public static bool IsWindow { get; set; } = Environment.GetEnvironmentVariable(WindowVariable) == "1";

    /// <summary>The words for this process's reader. Shared ones are in <c>Remedies</c>.</summary>
    public static string Says(string terminal, string window) => IsWindow ? window : terminal;
}
