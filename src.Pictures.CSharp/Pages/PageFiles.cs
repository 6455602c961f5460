using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Seismic.Pictures;

/// <summary>The style, the markup and the modules of script that are built into a page.</summary>
internal static partial class PageFiles
{
    /// <summary>Each module as a data address, under its file's name. Such an address has no folder, so imports name none.</summary>
    private static readonly Dictionary<string, string> Modules = typeof(PageFiles)
        .Assembly.GetManifestResourceNames()
        .Where(name => name.EndsWith(".js", StringComparison.Ordinal))
        .Order(StringComparer.Ordinal)
        .ToDictionary(
            name => name,
            name =>
                $"data:text/javascript;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(Folders().Replace(Read(name), string.Empty)))}"
        );

    private static readonly string ImportMap = JsonSerializer.Serialize(new { imports = Modules });

    /// <summary>The elements that start the script.</summary>
    public static string Scripts =>
        $"<script type=\"importmap\">{ImportMap}</script><script type=\"module\" src=\"{Modules["main.js"]}\"></script>";

    /// <summary>Bars the page from the network, and any script in its text from running.</summary>
    public static string Policy =>
        $"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src data: 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(ImportMap)))}'";

    public static string Read(string name)
    {
        using var reader = new StreamReader(typeof(PageFiles).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    [GeneratedRegex(@"(?<=')\.\.?/(\w+/)?")]
    private static partial Regex Folders();
}
