using System.Collections.Concurrent;
using System.Text;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Remote;

namespace RealtimeEncoder.Tests;

public sealed class PipeTests : IDisposable
{
    private readonly TestProfile _profile = new();

    public void Dispose() => _profile.Dispose();

    [Fact]
    public async Task FrozenOrBabblingWindowDisturbsNeitherTheTakeNorAnotherWindow()
    {
        var heard = new ConcurrentQueue<Message>();
        using EngineClient client = EngineLauncher.Attach(_profile.Pipe, heard.Enqueue);
        await Assert.ThrowsAsync<InvalidInputException>(() => client.SendAsync(new StartTake()));
        await client.SendAsync(new Configure(_profile.Preferences.Session));
        await client.SendAsync(new StartTake());

        // It never reads, and each change sends it the whole settings: far more than a pipe holds.
        using Stream frozen = _profile.Pipe.TryConnect();
        Assert.NotNull(frozen);
        for (int change = 0; change < 150; change++)
        {
            var recorder = _profile.Preferences.Session.Recorder with { Scene = new string('ö', 1000) };
            await client.SendAsync(new Configure(_profile.Preferences.Session with { Recorder = recorder }));
        }

        string[] nonsense =
            ["\0\0", "{}", "null", """{"$type":"Nothing"}""", """{"$type":"Configure","settings":null}"""];
        foreach (string line in nonsense)
        {
            using Stream babbling = _profile.Pipe.TryConnect();
            babbling.Write(Encoding.UTF8.GetBytes(line + "\n"));
        }

        var refusal = await Assert.ThrowsAsync<InvalidInputException>(() => client.SendAsync(new CloseDevice()));
        Assert.Contains("stop the take first", refusal.Message);
        heard.Clear();
        Eventually.True(() => heard.OfType<StatusRead>().Count(read => read.Status.Take?.Name == "Scene-T001") > 2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(120)]
    public void SocketLiesInAFolderThatOnlyItsUserCanEnter(int profileNameLength)
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("A Windows pipe has an access list and no folder.");
            return;
        }

        var pipe = new EnginePipe(_profile[new string('p', profileNameLength)]);
        string folder = Path.GetDirectoryName(pipe.Name);
        File.SetUnixFileMode(Directory.CreateDirectory(folder).FullName, (UnixFileMode)0b111_111_111);
        using (IDisposable claim = pipe.TryClaim())
        using (Stream server = pipe.Listen())
        using (Stream client = pipe.TryConnect())
        {
            Assert.NotNull(client);
            Assert.Null(pipe.TryClaim());
            Assert.Equal((UnixFileMode)0b111_000_000, File.GetUnixFileMode(folder));
        }

        Directory.Delete(folder, recursive: true);
    }
}
