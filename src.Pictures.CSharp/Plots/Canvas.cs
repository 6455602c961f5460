using ScottPlot;

namespace Seismic.Pictures;

/// <summary>The look that all pictures share, and their encoding.</summary>
internal static class Canvas
{
    public const int UsualWidth = 1200;

    private const int FontSize = 15;
    private const int JpegQuality = 80;
    private static int _fontsChecked;

    static Canvas()
    {
        string[] preferred = ["Segoe UI", "Helvetica", "DejaVu Sans", "Liberation Sans", "Noto Sans", "Arial"];
        Fonts.Default = preferred.Intersect(SkiaSharp.SKFontManager.Default.FontFamilies).FirstOrDefault()
            ?? Fonts.Default;
    }

    public static Plot Create(string title, string horizontal, string vertical)
    {
        var plot = new Plot();
        plot.Title(PlainText.Printable(title), FontSize + 1);
        plot.XLabel(horizontal, FontSize);
        plot.YLabel(vertical, FontSize);
        plot.Axes.Bottom.Label.Bold = plot.Axes.Left.Label.Bold = false;
        plot.Axes.Bottom.TickLabelStyle.FontSize = plot.Axes.Left.TickLabelStyle.FontSize = FontSize - 2;
        plot.Axes.Bottom.TickGenerator = Ticks();
        plot.Axes.Left.TickGenerator = Ticks();
        return plot;
    }

    /// <summary>A quantity's name with its unit, as in "Depth (m)".</summary>
    public static string Label(Quantity quantity) =>
        quantity switch
        {
            Quantity.Index => "Trace",
            _ when quantity.Unit().Length == 0 => $"{quantity}",
            _ => $"{quantity} ({quantity.Unit()})",
        };

    public static void AddColourBar(Plot plot, IHasColorAxis source, string label)
    {
        var bar = plot.Add.ColorBar(source);
        bar.Label = label;
        bar.LabelStyle.Bold = false;
        bar.LabelStyle.FontSize = FontSize;
        bar.Width = 18;

        // The bar does not measure its numbers, so it needs room for the longest beside its label.
        bar.MinimumSize = 115;
        bar.Axis.TickLabelStyle.FontSize = FontSize - 2;
        bar.Axis.TickGenerator = Ticks();
    }

    public static void AddDots(
        Plot plot,
        IEnumerable<Coordinates> points,
        Color colour,
        float size,
        MarkerShape shape = MarkerShape.FilledCircle
    )
    {
        if (points.ToArray() is { Length: > 0 } all)
        {
            plot.Add.Markers(all, shape, size, colour);
        }
    }

    /// <summary>The path of a picture, which must say what it holds.</summary>
    public static string PngName(string path) =>
        Path.GetExtension(path)?.ToUpperInvariant() == ".PNG"
            ? path
            : throw new ArgumentException($"{path}: the picture is a PNG, so its name must end in .png.");

    public static byte[] Png(Plot plot, int width, int height, Action<string> warn)
    {
        CheckFonts(warn);
        return plot.GetImageBytes(width, height, ImageFormat.Png);
    }

    /// <summary>Noisy traces take a fifth of the room that they do as PNG.</summary>
    public static byte[] Jpeg(Plot plot, int width, int height, Action<string> warn)
    {
        CheckFonts(warn);
        using var surface = SkiaSharp.SKSurface.Create(new SkiaSharp.SKImageInfo(width, height));
        plot.Render(surface);
        using var pixels = surface.PeekPixels();
        using var jpeg = pixels.Encode(
            new SkiaSharp.SKJpegEncoderOptions(
                JpegQuality,
                SkiaSharp.SKJpegEncoderDownsample.Downsample444,
                SkiaSharp.SKJpegEncoderAlphaOption.Ignore
            )
        );
        return jpeg!.ToArray();
    }

    /// <summary>Warns, once, if pictures can have no lettering.</summary>
    public static void CheckFonts(Action<string> warn)
    {
        if (
            Interlocked.Exchange(ref _fontsChecked, 1) == 0
            && SkiaSharp.SKTypeface.FromFamilyName(Fonts.Default) is not { GlyphCount: > 0 }
        )
        {
            warn(
                "This machine has no fonts, so pictures have no lettering. Install one, such as the package fonts-dejavu-core."
            );
        }
    }

    public static byte[] SideBySide(IReadOnlyList<(byte[] Png, int Width)> panels, int height) =>
        Sheet(
            new(panels.Sum(panel => panel.Width), height),
            panels.Select((panel, k) => (panel.Png, panels.Take(k).Sum(before => before.Width), 0))
        );

    /// <summary>Rows of one height, each below the last.</summary>
    public static byte[] Stacked(IReadOnlyList<(byte[] Png, int Width)> rows, int height) =>
        Sheet(new(rows.Max(row => row.Width), rows.Count * height), rows.Select((row, k) => (row.Png, 0, k * height)));

    private static byte[] Sheet(SkiaSharp.SKImageInfo size, IEnumerable<(byte[] Png, int Left, int Top)> panels)
    {
        using var sheet = SkiaSharp.SKSurface.Create(size);
        sheet.Canvas.Clear(SkiaSharp.SKColors.White);
        foreach (var (bytes, left, top) in panels)
        {
            using var panel = SkiaSharp.SKImage.FromEncodedData(bytes);
            sheet.Canvas.DrawImage(panel, left, top);
        }

        using var whole = sheet.Snapshot();
        using var png = whole.Encode();
        return png.ToArray();
    }

    private static ScottPlot.TickGenerators.NumericAutomatic Ticks() =>
        new()
        {
            TickDensity = 0.6,
            LabelFormatter = value =>
                Math.Abs(value) is >= 1e8 or (< 1e-4 and > 0) ? $"{value:0.##e0}" : $"{value + 0.0:0.######}",
        };
}
