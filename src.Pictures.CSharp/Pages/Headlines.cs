namespace Seismic.Pictures;

/// <summary>What both the terminal and the report say first of a result.</summary>
internal static class Headlines
{
    public static Setting Flatness(ImagingResult result) =>
        new("Gather flatness", result.Flatness is { } flatness ? $"{flatness:F2}" : "not defined for one offset");

    public static Setting Verdict(Assessment quality) =>
        new(
            "Verdict",
            QualityFile.Word(quality.Verdict)
                + TrustPictures.Limits(quality) switch
                {
                    [var top, var bottom] => $"; depths are trusted from {top:F0} m down to {bottom:F0} m",
                    [var bottom] => $"; depths are trusted down to {bottom:F0} m",
                    _ => string.Empty,
                }
        );

    public static Setting Model(VolumeImagingResult result) => new("Velocity model", VolumeWords.Model(result.Done));

    public static Setting Model(ImagingResult result) =>
        new(
            "Velocity model",
            $"{result.Method switch { VelocityMethod.Stereo => "stereotomography", VelocityMethod.Nip => "NIP-wave tomography", _ when result.Options.StartModel is not null => "the one given", _ => "Dix inversion" }}, {result.Reason}"
        );
}
