namespace RealtimeEncoder.CommandLine;

public static class ExitCode
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;
}
