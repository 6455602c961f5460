using ScottPlot;

namespace Seismic.Pictures;

/// <summary>Pictures of amplitude spectra and f-k spectra, in decibels below their peaks.</summary>
internal static class SpectrumPictures
{
    private const double Deepest = -80;

    /// <summary>Below this, an f-k spectrum shows mostly the ends of the spread.</summary>
    private const double DeepestWavenumber = -50;

    public static Plot Amplitudes(string title, (string Name, Gather Traces)[] curves, bool oneLevel = false)
    {
        var spectra = oneLevel
            ? Core.Signal.AmplitudeSpectrum.compared([.. curves.Select(curve => curve.Traces)])
            : Array.ConvertAll(curves, curve => Spectra.Amplitude(curve.Traces));
        var plot = Canvas.Create(title, Canvas.Label(Quantity.Frequency), "Amplitude (dB)");
        foreach (var ((name, _), spectrum) in curves.Zip(spectra))
        {
            var line = plot.Add.ScatterLine(spectrum.Vertical.Coordinates(), Decibels(spectrum, Deepest, 1));

            // The first curve must show where the others lie on it.
            (line.LineWidth, line.LegendText) = (oneLevel && spectrum == spectra[0] ? 5 : 2, name);
            plot.Axes.SetLimits(0, spectrum.Vertical.Last, Deepest, oneLevel ? 10 : 3);
        }

        return plot;
    }

    public static Plot Wavenumbers(string title, Gather gather)
    {
        var spectrum = Spectra.FrequencyWavenumber(gather);
        float[] levels = [.. Decibels(spectrum, DeepestWavenumber).Select(level => (float)level)];
        var plot = Canvas.Create(title, Canvas.Label(Quantity.Wavenumber), Canvas.Label(Quantity.Frequency));
        GridPicture.AddMap(
            plot,
            new(Quantity.Coherence, spectrum.Axes, levels),
            null,
            (DeepestWavenumber, 0),
            "Amplitude (dB)"
        );
        return plot;
    }

    private static double[] Decibels(Grid spectrum, double least, float? level = null)
    {
        var amplitudes = spectrum.Values.ToArray();
        var peak = Math.Max(level ?? amplitudes.Max(), float.Epsilon);
        return Array.ConvertAll(amplitudes, amplitude => Math.Max(least, 20 * Math.Log10(amplitude / peak)));
    }
}
