namespace Seismic.Api;

/// <summary>Text from a file, on its way to a terminal or a picture.</summary>
internal static class PlainText
{
    /// <summary>It must not be able to steer the terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '?' : c));
}
