using System.Runtime.InteropServices;

namespace RealtimeEncoder.Tests;

/// <summary>Linear timecode from libltc, an encoder that shares nothing with our decoder.</summary>
internal static partial class LibLtc
{
    private const string Library = "libltc.so.11";
    private const int DropFrameByte = 1, DropFrameBit = 4;

    /// <summary>Frame k of it begins at sample k · rate / fps, and swings by about 0.35 either way.</summary>
    /// <param name="start">The first frame's label. A semicolon before the frames makes it drop-frame code.</param>
    public static float[] Encode(string start, double fps, int sampleRate, double seconds, uint userBits = 0)
    {
        Needs.That(NativeLibrary.TryLoad(Library, out _), "libltc is not installed (Debian package libltc11).");
        nint encoder = ltc_encoder_create(sampleRate, fps, fps == 25 ? 1 : 0, 0);
        byte[] frame = new byte[16], buffer = new byte[sampleRate];
        ltc_encoder_get_frame(encoder, frame);
        frame[DropFrameByte] = (byte)(start.Contains(';') ? DropFrameBit : 0);
        ltc_encoder_set_frame(encoder, frame);
        ltc_encoder_set_timecode(encoder, [.. "+0000\0"u8, 0, 0, 0, .. start.Split(':', ';').Select(byte.Parse)]);
        ltc_encoder_set_user_bits(encoder, new CULong(userBits));

        List<float> samples = [];
        while (samples.Count < seconds * sampleRate)
        {
            ltc_encoder_encode_frame(encoder);
            samples.AddRange(
                buffer.Take(ltc_encoder_copy_buffer(encoder, buffer)).Select(level => (level - 128) / 256f));
            _ = ltc_encoder_inc_timecode(encoder);
        }

        ltc_encoder_free(encoder);
        return [.. samples.Take((int)(seconds * sampleRate))];
    }

    [LibraryImport(Library)]
    private static partial nint ltc_encoder_create(double sampleRate, double fps, int standard, int flags);

    [LibraryImport(Library)]
    private static partial void ltc_encoder_get_frame(nint encoder, [Out] byte[] frame);

    [LibraryImport(Library)]
    private static partial void ltc_encoder_set_frame(nint encoder, [In] byte[] frame);

    [LibraryImport(Library)]
    private static partial void ltc_encoder_set_timecode(nint encoder, [In] byte[] timecode);

    [LibraryImport(Library)]
    private static partial void ltc_encoder_set_user_bits(nint encoder, CULong bits);

    [LibraryImport(Library)]
    private static partial void ltc_encoder_encode_frame(nint encoder);

    [LibraryImport(Library)]
    private static partial int ltc_encoder_copy_buffer(nint encoder, [Out] byte[] buffer);

    [LibraryImport(Library)]
    private static partial int ltc_encoder_inc_timecode(nint encoder);

    [LibraryImport(Library)]
    private static partial void ltc_encoder_free(nint encoder);
}
