using System.Globalization;
using Avalonia;
using RealtimeEncoder.Engine;

namespace RealtimeEncoder.Desktop;

internal static class Program
{
    private const string Usage = """
        Usage: rtenc-desktop [--profile FOLDER]

        Opens the recorder's window. Each profile folder has its own settings and its own engine.
        """;

    [STAThread]
    public static int Main(string[] args)
    {
        switch (args)
        {
            case []:
                string settings = Environment.GetFolderPath(
                    Environment.SpecialFolder.ApplicationData, Environment.SpecialFolderOption.DoNotVerify);
                return Run(Path.Combine(settings, "RealtimeEncoder"));
            case ["--profile", { Length: > 0 } folder]:
                return Run(folder);
            case ["--version" or "--help" or "-h"]:
                Console.WriteLine(args[0] == "--version" ? Software.NameAndVersion : Usage);
                return 0;
            default:
                Console.Error.WriteLine(Usage);
                return 2;
        }
    }

    private static int Run(string profileFolder)
    {
        // The window is in English, and its numbers read as they do in the files and on the command line.
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            // Without a compositor, a pop-up in a window of its own would have white behind its round corners.
            return AppBuilder.Configure(() => new App { ProfileFolder = profileFolder })
                .With(new X11PlatformOptions { OverlayPopups = true })
                .UsePlatformDetect().WithInterFont().StartWithClassicDesktopLifetime([]);
        }
        catch (Exception failure)
        {
            string cause = failure.GetBaseException().Message;
            Console.Error.WriteLine($"rtenc-desktop: The window cannot be shown ({cause}); "
                + "start it in a graphical session, or use 'rtenc live' in a terminal.");
            return 1;
        }
    }
}
