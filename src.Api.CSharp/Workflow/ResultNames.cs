namespace Seismic.Api;

/// <summary>The files that a folder of the main job can hold.</summary>
internal static class ResultNames
{
    public const string Report = "report.html";
    public const string Settings = "settings.json";
    public const string Picks = "picks.csv";
    public const string Stack = "stack.rsf";
    public const string Image = "image.rsf";
    public const string BodyTops = "body-top.csv";
    public const string BodyBases = "body-base.csv";

    /// <summary>The folder for the model of the first arrivals, beside an unreliable image.</summary>
    public const string FirstArrivals = "first-arrivals";

    public const string BreakModelPicture = "velocity.png";
    public const string BreakFitPicture = "breaks.png";

    public static readonly string[] OfAnisotropy = ["epsilon.rsf", "delta.rsf"];

    public static readonly string[] OfBreaks = [.. BreakTomography.FileNames, BreakModelPicture, BreakFitPicture];

    /// <summary>Those of any job, whichever way it ends and in whichever format it writes.</summary>
    public static IEnumerable<string> OfMainJob =>
        ImagingResult
            .FileNames.Concat(OfAnisotropy)
            .SelectMany(name => new[] { name, name.Replace(".rsf", ".sgy") })
            .Concat([
                "time-image.rsf",
                "time-image.sgy",
                BodyTops,
                BodyBases,
                Report,
                Settings,
                .. OfBreaks,
                .. OfBreaks.Select(name => Path.Combine(FirstArrivals, name)),
            ]);
}
