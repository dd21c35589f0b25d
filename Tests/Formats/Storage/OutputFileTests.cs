using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Tests.Storage;

public sealed class OutputFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public OutputFileTests() => File.WriteAllText(_folder["old"], "precious");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ExistingFileIsReplacedOnlyWithForce()
    {
        Assert.Contains("--force", Refusal(_folder["old"], force: false));
        OutputFile.WriteText(_folder["old"], "new", force: true);
        Assert.Equal("new", File.ReadAllText(_folder["old"]));
    }

    [Fact]
    public void FailureLeavesTheFolderAsItWas()
    {
        using (OutputFile output = OutputFile.Create(_folder["old"], force: true))
        {
            output.Stream.Write([1, 2, 3]);
        }

        Assert.Equal("precious", File.ReadAllText(Assert.Single(Directory.GetFiles(_folder.Path))));
    }

    [Fact]
    public void InputIsNeverReplacedUnderAnotherSpelling()
    {
        Directory.CreateDirectory(_folder["sub"]);
        Assert.Contains("also an input", Refusal(_folder["sub/../old"], force: true, _folder["old"]));
    }

    [Fact]
    public void InputIsNeverReplacedThroughALink()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        File.CreateSymbolicLink(_folder["alias"], "old");
        Directory.CreateSymbolicLink(_folder["here"], _folder.Path);
        Assert.Contains("also an input", Refusal(_folder["here/alias"], force: true, _folder["old"]));
        Assert.Contains("also an input", Refusal(_folder["old"], force: true, _folder["here/alias"]));
    }

    [Theory]
    [InlineData("missing/new", "does not exist")]
    [InlineData("", "not the name of a file")]
    public void ImpossibleDestinationIsNamed(string name, string cause) =>
        Assert.Contains(cause, Refusal(_folder[name], force: true));

    private static string Refusal(string path, bool force, params string[] inputs) =>
        Assert.Throws<InvalidInputException>(() => OutputFile.Create(path, force, inputs)).Message;
}
