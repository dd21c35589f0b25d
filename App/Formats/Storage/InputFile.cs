using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Formats.Storage;

public static class InputFile
{
    /// <summary>Opens a file that the user named, even while another program is still writing it.</summary>
    /// <param name="path">The path as the user gave it.</param>
    /// <param name="kind">What the file should be, for messages: "rig file".</param>
    public static FileStream Open(string path, string kind)
    {
        if (Directory.Exists(path))
        {
            throw new InvalidInputException($"'{path}' is a folder; name the {kind} itself.");
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InvalidInputException($"The {kind} '{path}' does not exist; check the path.", e);
        }
        catch (UnauthorizedAccessException e)
        {
            throw new InvalidInputException($"The {kind} '{path}' may not be read; check its permissions.", e);
        }
        catch (IOException e)
        {
            throw new InvalidInputException(
                $"The {kind} '{path}' cannot be opened ({e.Message.TrimEnd('.')}); check the path and the drive.", e);
        }
    }

    /// <summary>Fills the buffer from an offset, or as much of it as the stream holds; returns the count.</summary>
    public static int ReadAt(this Stream stream, long offset, Span<byte> buffer)
    {
        if (offset >= stream.Length)
        {
            return 0;
        }

        stream.Position = offset;
        return stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
    }
}
