using System.Text.RegularExpressions;

namespace RealtimeEncoder.Tests;

/// <summary>The window can show any sentence of these projects, and other programs any of the libraries'.</summary>
public partial class RemedyTests
{
    [Theory]
    [InlineData("Dsp")]
    [InlineData("Inference/Runtime", "ComputeMemory.cs")] // The first line of a file.
    [InlineData("App/Formats", "Remedies.cs")] // The recorder's track numbers, which the window leaves out.
    [InlineData("App/Devices")]
    [InlineData("App/Plugins")]

    // The arguments of child processes, and the advice for an engine that does not start.
    [InlineData("App/Engine", "EncodeTrial.cs", "EngineLauncher.cs", "EngineLauncher.cs", "KeepAwake.cs")]

    // What is printed in the terminal that starts the window.
    [InlineData("App/Desktop", "Program.cs", "Program.cs", "Program.cs", "Program.cs")]
    public void OnlyWordsForTheTerminalNameACommandOrAnOption(string project, params string[] exceptions)
    {
        (string File, string Line)[] found =
        [
            .. from path in Repository.SourcesIn(project)
               where Path.GetExtension(path) is ".cs" or ".axaml"
               from Match line in CommandInText().Matches(WordsForTheTerminal().Replace(File.ReadAllText(path), ""))
               select (Path.GetFileName(path), line.Value),
        ];

        Assert.True(
            exceptions.Order().SequenceEqual(found.Select(each => each.File).Order()), string.Join('\n', found));
    }

    [GeneratedRegex(@"FrontEnd\.Says\(\s*\$?""[^""]*""")]
    private static partial Regex WordsForTheTerminal();

    [GeneratedRegex(@""".*(\brtenc(-train)? [a-z]|(?<=[ ""'(])--[a-z]).*")]
    private static partial Regex CommandInText();
}
