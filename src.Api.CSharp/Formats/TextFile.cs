using System.Text;

namespace Seismic.Api.Formats;

/// <summary>Text as editors and spreadsheets save it: UTF-8, UTF-16, UTF-32 or a legacy code page, with any line ending.</summary>
internal static class TextFile
{
    private const int Largest = 1 << 30;

    /// <summary>The lines of a file. The first is line 1.</summary>
    public static string[] ReadLines(InputFile file)
    {
        if (file.Length > Largest)
        {
            throw file.Error("a text file is expected, and this is larger than the limit of 1 GB for one.");
        }

        var text = Decode(file.ReadAtMost(0, Largest)).TrimEnd('\u001A', '\0');
        return text.Contains('\0') ? throw file.Error("a text file is expected, and this is binary.") : text.Replace("\uFEFF", string.Empty).ReplaceLineEndings("\n").Split('\n');
    }

    public static string Decode(byte[] bytes)
    {
        // Without a mark, UTF-16 shows as a zero in every other byte of plain characters.
        Encoding assumed = bytes switch
        {
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
        };
        using var reader = new StreamReader(new MemoryStream(bytes), assumed, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }
}
