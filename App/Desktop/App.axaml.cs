using Avalonia;
using Avalonia.Controls.ApplicationLifetimes;
using Avalonia.Markup.Xaml;
using Avalonia.Threading;
using RealtimeEncoder.Desktop.Shell;
using RealtimeEncoder.Formats;

namespace RealtimeEncoder.Desktop;

internal sealed partial class App : Application
{
    public string ProfileFolder { get; init; } = "";

    public override void Initialize()
    {
        FrontEnd.IsWindow = true;
        AvaloniaXamlLoader.Load(this);
    }

    public override void OnFrameworkInitializationCompleted()
    {
        if (ApplicationLifetime is IClassicDesktopStyleApplicationLifetime desktop)
        {
            var window = new MainWindow();
            var shell = new ShellModel(ProfileFolder, new SystemFileDialogs(window));
            window.DataContext = shell;
            desktop.MainWindow = window;
            Dispatcher.UIThread.UnhandledException += (_, failure) =>
            {
                shell.Notices.Fail(failure.Exception.Message);
                failure.Handled = true;
            };
        }

        base.OnFrameworkInitializationCompleted();
    }
}
