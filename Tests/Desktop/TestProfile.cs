using System.Diagnostics;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Engine.Devices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Engine.Remote;

namespace RealtimeEncoder.Tests;

/// <summary>A profile and a folder of takes that are nobody's. Disposing it ends its engine.</summary>
internal sealed class TestProfile : IDisposable
{
    private readonly TempFolder _folder = new();

    /// <param name="inDemo">Whether the demo scene has been chosen already, or this is the first start.</param>
    public TestProfile(bool inDemo = true)
    {
        Preferences defaults = Preferences.Defaults();
        Preferences = defaults with
        {
            IsSetUp = inDemo,
            Session = defaults.Session with
            {
                Device = inDemo ? new() { Backend = AudioBackend.File } : new(),
                Loop = inDemo,
                SilentDemo = true,
                Encoder = new() { Kind = EncoderKind.Linear },
                Recorder = new() { Folder = _folder["takes"] },
            },
        };
        Preferences.Save(Folder);
    }

    public Preferences Preferences { get; }

    public string Folder => _folder["profile"];

    public EnginePipe Pipe => new(Folder);

    public bool HasEngine
    {
        get
        {
            using IDisposable claim = Pipe.TryClaim();
            return claim is null;
        }
    }

    /// <summary>A path beside the profile.</summary>
    public string this[string name] => _folder[name];

    public TakeFiles Take(string name = "Scene-T001") => new(_folder["takes"], name);

    public void Dispose()
    {
        Eventually.True(() =>
        {
            using (EngineClient client = EngineClient.TryAttach(Pipe, _ => { }))
            {
                if (client is not null)
                {
                    using var engine = Process.GetProcessById(client.ProcessId);
                    engine.Kill(entireProcessTree: true);
                }
            }

            return !HasEngine;
        });
        _folder.Dispose();
    }
}
