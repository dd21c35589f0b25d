using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;

namespace RealtimeEncoder.Tests;

internal static class PortableExecutable
{
    private const int ImageBaseOffset = 24, Absolute64 = 10;

    /// <summary>Gives a 64-bit DLL another preferred address, and applies its relocations to match.</summary>
    public static void Rebase(string path, long imageBase)
    {
        byte[] file = File.ReadAllBytes(path);
        var headers = new PEHeaders(new MemoryStream(file));
        int OffsetOf(int address)
        {
            SectionHeader section = headers.SectionHeaders[headers.GetContainingSectionIndex(address)];
            return section.PointerToRawData + address - section.VirtualAddress;
        }

        long shift = imageBase - (long)headers.PEHeader.ImageBase;
        void Shift(int offset) => MemoryMarshal.AsRef<long>(file.AsSpan(offset)) += shift;

        // Each block of the table is a page's address, the block's size, and for each entry a type and an offset.
        DirectoryEntry table = headers.PEHeader.BaseRelocationTableDirectory;
        int start = OffsetOf(table.RelativeVirtualAddress);
        for (int block = start, size; block < start + table.Size; block += size)
        {
            int page = BitConverter.ToInt32(file, block);
            size = BitConverter.ToInt32(file, block + 4);
            foreach (ushort entry in MemoryMarshal.Cast<byte, ushort>(file.AsSpan(block + 8, size - 8)))
            {
                if (entry >> 12 == Absolute64)
                {
                    Shift(OffsetOf(page + (entry & 0xFFF)));
                }
            }
        }

        Shift(headers.PEHeaderStartOffset + ImageBaseOffset);

        // A published file may be a hard link into the package cache.
        File.Delete(path);
        File.WriteAllBytes(path, file);
    }
}
