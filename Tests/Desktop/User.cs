using System.Diagnostics;
using System.Runtime.CompilerServices;
using Avalonia;
using Avalonia.Automation.Peers;
using Avalonia.Controls;
using Avalonia.Headless;
using Avalonia.Input;
using Avalonia.Input.Raw;
using Avalonia.Interactivity;
using Avalonia.Platform.Storage;
using Avalonia.VisualTree;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Desktop.Shell;
using RealtimeEncoder.Engine.Live;

namespace RealtimeEncoder.Tests;

/// <summary>Works a window with the mouse and the keys, and finds its controls by their accessible names.</summary>
internal sealed class User : IFileDialogs, IDisposable
{
    public User(TestProfile profile)
    {
        Window = new MainWindow { DataContext = Shell = new ShellModel(profile.Folder, this) };

        // Without a screen, a tool tip is drawn inside the window and takes the clicks on what lies under it.
        ToolTip.SetServiceEnabled(Window, false);
        Window.Show();
    }

    public MainWindow Window { get; }

    public ShellModel Shell { get; }

    public SessionStatus Status => Shell.Link.Status;

    /// <summary>The answer to the next file dialog.</summary>
    public string NextPath { get; set; }

    public IEnumerable<Control> Visible =>
        Window.GetVisualDescendants().OfType<Control>().Where(control => control.IsEffectivelyVisible);

    public static string NameOf(Control control) => ControlAutomationPeer.CreatePeerForElement(control).GetName();

    /// <summary>A window whose session is running.</summary>
    public static async Task<User> AtAsync(TestProfile profile)
    {
        var user = new User(profile);
        await user.Until(() => user.Status is { Frames: > 0 } && !user.Shell.Link.IsOpening);
        return user;
    }

    public async Task Until(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = null)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(20))
        {
            Assert.True(
                clock.Elapsed < TimeSpan.FromSeconds(90),
                $"This never came true: {what}\n{string.Join('\n', Shell.Notices.Log.Select(notice => notice.Text))}");
        }

        Window.UpdateLayout();
    }

    public Task Reads(string text) => Until(
        () => Visible.OfType<TextBlock>().Any(block => block.Text?.Contains(text, StringComparison.Ordinal) == true),
        $"The window says '{text}'.");

    public async Task<T> Find<T>(string name)
        where T : Control
    {
        T found = null;
        await Until(() => (found = Usable<T>(name)) is not null, $"'{name}' can be used.");
        return found;
    }

    /// <param name="across">Where in the control's width, from 0 to 1.</param>
    public Task Click(string name, double across = 0.5) =>
        Until(() => Usable<Control>(name) is { } control && TryClick(control, across), $"'{name}' takes a click.");

    public async Task Type(string name, string text)
    {
        TextBox box = await Find<TextBox>(name);
        box.Focus();
        box.SelectAll();
        Window.KeyTextInput(text);
    }

    public async Task Choose(string name, string label)
    {
        ComboBox box = await Find<ComboBox>(name);
        Assert.Contains(label, box.Items);
        box.SetCurrentValue(ComboBox.SelectedIndexProperty, box.Items.IndexOf(label));
    }

    public void Press(PhysicalKey key, RawInputModifiers modifiers = RawInputModifiers.None)
    {
        Window.KeyPressQwerty(key, modifiers);
        Window.KeyReleaseQwerty(key, modifiers);
    }

    public async Task Drop(string folder)
    {
        Window.AddHandler(DragDrop.DropEvent, (_, drop) => Assert.Equal(DragDropEffects.Copy, drop.DragEffects));
        using var data = new DataTransfer();
        data.Add(DataTransferItem.CreateFile(await Window.StorageProvider.TryGetFolderFromPathAsync(folder)));
        foreach (RawDragEventType step in (RawDragEventType[])[RawDragEventType.DragEnter, RawDragEventType.Drop])
        {
            Window.DragDrop(new Point(600, 300), step, data, DragDropEffects.Copy | DragDropEffects.Move);
        }
    }

    public Task CloseFlyout()
    {
        Press(PhysicalKey.Escape);
        return Until(() => !Visible.OfType<FlyoutPresenter>().Any());
    }

    public async Task RecordAsync(double seconds)
    {
        Press(PhysicalKey.R, RawInputModifiers.Control);
        await Until(() => Status.Take?.Seconds >= seconds);
        string name = Status.Take.Name;
        await Click("Stop the take");
        await Until(() => Shell.Notices.Log.Any(notice => notice.Text.Contains($"{name} (")));
    }

    public void Dispose()
    {
        Shell.Dispose();
        Window.Hide();
    }

    private T Usable<T>(string name)
        where T : Control => Visible.OfType<T>().FirstOrDefault(control =>
            control is not (TextBlock or Avalonia.Controls.Presenters.ContentPresenter)
            && control.IsEffectivelyEnabled && NameOf(control) == name);

    /// <summary>The mouse hits what was last drawn, and news from the engine or a job can move a control.</summary>
    private bool TryClick(Control control, double across)
    {
        control.BringIntoView();
        Window.UpdateLayout();
        Point at = control.TranslatePoint(new(across * control.Bounds.Width, control.Bounds.Height / 2), Window).Value;
        Window.MouseMove(at);
        if (!control.IsPointerOver)
        {
            return false;
        }

        bool isClicked = control is not Button;
        using IDisposable watch = control.AddDisposableHandler(Button.ClickEvent, (_, _) => isClicked = true);
        Window.MouseDown(at, MouseButton.Left);
        Window.MouseUp(at, MouseButton.Left);
        return isClicked;
    }

    Task<string> IFileDialogs.OpenAsync(string title, params string[] extensions) => Task.FromResult(NextPath);

    Task<string> IFileDialogs.SaveAsync(string title, string suggestedName) => Task.FromResult(NextPath);

    Task<string> IFileDialogs.FolderAsync(string title) => Task.FromResult(NextPath);
}
