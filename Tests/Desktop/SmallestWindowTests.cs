using Avalonia;
using Avalonia.Controls;
using Avalonia.Headless.XUnit;
using Avalonia.VisualTree;

namespace RealtimeEncoder.Tests;

/// <summary>Without a screen, letters have no real widths, so this compares the room that controls get.</summary>
public sealed class SmallestWindowTests
{
    [AvaloniaFact]
    public async Task LongTextsAreNeitherCutOffNorUnderAButton()
    {
        using var profile = new TestProfile();
        using User user = await User.AtAsync(profile);
        (user.Window.Width, user.Window.Height) = (user.Window.MinWidth, user.Window.MinHeight);
        await user.RecordAsync(0.5);
        Rect Place(Control control) => new(control.TranslatePoint(default, user.Window).Value, control.Bounds.Size);
        async Task<TextBlock> Text(string part)
        {
            await user.Reads(part);
            return user.Visible.OfType<TextBlock>().First(block => block.Text?.Contains(part) == true);
        }

        await user.Click("Takes");
        TextBlock time = await Text("00:00:00 / ");
        Rect unzoomed = Place(time);
        await user.Click("Zoom in");
        await user.Until(() => user.Shell.Takes.Waveform.IsZoomed);
        Assert.Equal(unzoomed, Place(time));
        ComboBox version = (await Text("As recorded")).FindAncestorOfType<ComboBox>();
        Assert.Equal(Place(await user.Find<Button>("Zoom in")).Right, Place(version).Right, 1.0);

        await user.Click("Rig");
        Assert.False(Place(await Text("RESOLVED BY")).Intersects(Place(await user.Find<Button>("Noise gain"))));

        await user.Click("Set-up");
        await user.Until(() => user.Shell.Setup.CanGoOn);
        await user.Click("6  Files");
        Assert.InRange(Place(await Text("Room for")).Right, 0, Place(await user.Find<Button>("Change…")).Right);
    }
}
