using System.Globalization;
using System.Text.RegularExpressions;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Export;

namespace RealtimeEncoder.Tests.Export;

/// <summary>A folder with one input, in.wav, and ways to export and measure it.</summary>
public abstract class ExportFixture : IDisposable
{
    protected const int Rate = 48_000;

    private protected TempFolder Folder { get; } = new();

    /// <summary>Of the last export.</summary>
    protected ExportResult Result { get; private set; }

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static ExportLayout Layout(string name) => ExportLayout.All.Single(layout => layout.Name == name);

    protected static string Probe(string path) =>
        ChildProcess.Run(Needs.Program("ffprobe", "ffmpeg"), "-show_streams", "-show_format", "-show_chapters", path);

    /// <summary>By ffmpeg's ebur128, after some filters of its own.</summary>
    protected static (double Lufs, double PeakDb) Loudness(string path, string filters = "")
    {
        using var ffmpeg = new ChildProcess(
            Needs.Program("ffmpeg", "ffmpeg"),
            ["-nostats", "-i", path, "-af", filters + "ebur128=peak=true:framelog=verbose", "-f", "null", "-"]);
        string summary = ffmpeg.Succeed().Error;
        double Figure(string name) =>
            double.Parse(Regex.Matches(summary, name + @": +(\S+)")[^1].Groups[1].Value, CultureInfo.InvariantCulture);
        return (Figure(" I"), Figure("Peak"));
    }

    protected void Input(AudioBuffer field, AudioMetadata metadata = null, int rate = Rate)
    {
        using FileStream stream = File.Create(Folder["in.wav"]);
        var writer = new WaveWriter(stream, new AudioFormat(rate, field.Channels), metadata);
        writer.Write(field, 0, field.Length);
        writer.Finish();
    }

    protected string Export(string name, ExportOptions options)
    {
        Result = AmbisonicExport.Run(Folder["in.wav"], Folder[name], options with { Force = true });
        return Folder[name];
    }
}
