namespace RealtimeEncoder.Engine;

public static class Software
{
    /// <summary>How the files that we write name their maker.</summary>
    public static string NameAndVersion { get; } =
        $"RealtimeEncoder {typeof(Software).Assembly.GetName().Version!.ToString(fieldCount: 3)}";

    /// <summary>The <c>rtenc</c> that lies beside the running program.</summary>
    public static string RtencPath { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "rtenc.exe" : "rtenc");
}
