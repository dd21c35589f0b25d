using System.CommandLine;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Engine.Diagnostics;

namespace RealtimeEncoder.Cli.Commands;

internal static class DoctorCommand
{
    public static Command Create()
    {
        var command = new Command("doctor", "Checks devices, GPUs and system libraries, and says what to mend.");
        command.SetAction(Run);
        return command.WithExamples("rtenc doctor");
    }

    /// <summary>Fails only if the installation is broken. A computer without devices can still encode files.</summary>
    private static int Run(ParseResult parsed)
    {
        TextWriter output = parsed.Output;
        Write(output, "Computer", Checkup.Computer());

        output.WriteLine("Devices");
        foreach (AudioBackend backend in AudioDevices.Backends)
        {
            DevicesCommand.Write(output, AudioDevices.List(backend));
        }

        output.WriteLine();
        Finding[] network = [.. Checkup.Network()];
        Write(output, "Neural encoder", network);
        bool broken = network.Any(finding => finding.IsFault);
        output.WriteLine(broken
            ? "The neural encoder cannot run; --encoder linear still does."
            : "The installation works. 'rtenc bench' measures what this computer can hold.");
        return broken ? ExitCode.Failure : ExitCode.Success;
    }

    private static void Write(TextWriter output, string heading, IEnumerable<Finding> findings)
    {
        output.WriteLine(heading);
        foreach (Finding finding in findings)
        {
            output.WriteParagraph(finding.Topic, finding.Text);
        }

        output.WriteLine();
    }
}
