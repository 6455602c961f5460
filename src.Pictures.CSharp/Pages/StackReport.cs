namespace Seismic.Pictures;

/// <summary>The report of the main job on a stacked line or cube.</summary>
internal sealed class StackReport(StackImagingResult result, IEnumerable<string> warnings, Drawing drawing)
{
    public void Write(Stream stream, string name)
    {
        using var page = new HtmlPage(stream, $"Depth image of {name}");
        var word = QualityFile.Word(result.Verdict);
        page.Verdict(word, $"Verdict: {word}", result.Reasons);
        page.Warnings(warnings, result.Reasons[^1]);
        void Show(string heading, string explanation, Grid grid) => page.Block(heading, explanation, () =>
            {
                if (VolumeFile.IsVolume(grid))
                {
                    Figures.Quarters(page, drawing, grid, heading);
                }
                else
                {
                    Figures.Show(page, drawing, 520, GridPicture.Draw(grid, heading));
                }
            });
        Show(
            "Depth image",
            $"The time image, converted to depth: {result.Conversion}. Black is positive.",
            result.Image
        );
        Show(
            "Velocity",
            "The interval velocity, by Dix inversion of the RMS velocity that was given.",
            result.Velocity
        );
        Show("Time image", "Kirchhoff time migration in that RMS velocity.", result.TimeImage);
    }
}
