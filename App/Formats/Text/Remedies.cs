namespace RealtimeEncoder.Formats.Text;

/// <summary>The parts of a remedy that several sentences share, in the words of the <see cref="FrontEnd"/>.</summary>
public static class Remedies
{
    public static string Repair => FrontEnd.Says("run 'rtenc recover' on it", "repair it under Takes");

    public static string StopOrRepair =>
        $"stop it, or {FrontEnd.Says("run 'rtenc recover'", "repair it under Takes")} first";

    /// <summary>Where the channels of a recording's microphones, or of its Ambisonics, are listed.</summary>
    public static string Inputs => FrontEnd.Says("--inputs", "'Microphones' under Import");

    /// <summary>Where the convention of a file of Ambisonics is chosen.</summary>
    public static string Convention => FrontEnd.Says("--convention", "a format from the 'Rig' list");

    /// <summary>How a rig file is made from another program's layout.</summary>
    public static string ByImport => FrontEnd.Says("with 'rtenc rig import'", "with Import, under Rig");

    public static string InDriverPanel =>
        FrontEnd.Says("with 'rtenc devices --panel'", "in the driver's control panel");

    public static string SeeDevices => FrontEnd.Says("see 'rtenc devices'", "look under Set-up");

    public static string WithDevice => FrontEnd.Says("with --device", "under Set-up");

    public static string UseSystem => FrontEnd.Says("use --backend system", "choose one of the system's devices");

    /// <summary>The entry in the window's 'Rig' list for a file that is Ambisonics, in a convention or any.</summary>
    public static string NoRig(string? convention) => $"None: {convention ?? "Ambisonics"} already";

    /// <param name="channels">From 1.</param>
    public static string InputsAs(IEnumerable<int> channels) =>
        FrontEnd.Says($"--inputs {string.Join(',', channels)}", $"{string.Join(',', channels)} under 'Microphones'");

    /// <summary>The same by the recorder's own numbers. Null in the window, which cannot take those.</summary>
    public static string? TracksAs(IEnumerable<int> numbers) =>
        FrontEnd.IsWindow ? null : $"--tracks {string.Join(',', numbers)}";
}
