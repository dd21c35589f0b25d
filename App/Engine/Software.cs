namespace RealtimeEncoder.Engine;

public static class Software
{
    /// <summary>How the files that we write name their maker.</summary>
    public static string NameAndVersion { get; } =
        $"RealtimeEncoder {typeof(Software).Assembly.GetName().Version!.ToString(fieldCount: 3)}";
}
