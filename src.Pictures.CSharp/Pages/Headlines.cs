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
                + (
                    quality.TrustedDepth > 0
                        ? $"; depths are trusted down to {quality.TrustedDepth:F0} m"
                        : string.Empty
                )
        );

    public static Setting Model(ImagingResult result) =>
        new(
            "Velocity model",
            $"{result.Method switch { VelocityMethod.Stereo => "stereotomography", VelocityMethod.Nip => "NIP-wave tomography", _ when result.Options.StartModel is not null => "the one given", _ => "Dix inversion" }}, {result.Reason}"
        );
}
