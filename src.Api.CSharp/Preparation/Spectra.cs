using Seismic.Core.Signal;

namespace Seismic.Api;

/// <summary>The spectra by which a band and a fan are chosen by eye.</summary>
public static class Spectra
{
    /// <summary>The RMS amplitude of some traces, on one axis of frequency and with a peak of 1. Each counts equally.</summary>
    public static Grid Amplitude(Gather traces)
    {
        ArgumentNullException.ThrowIfNull(traces);
        return AmplitudeSpectrum.measure(traces);
    }

    /// <summary>
    /// The amplitude of a gather on (frequency, wavenumber). A wave that comes later as the offset grows has the wavenumber
    /// f/v, in cycles to a metre. Each trace counts equally.
    /// </summary>
    /// <exception cref="ArgumentException">It has under eight traces, or their offsets do not differ in even steps.</exception>
    public static Grid FrequencyWavenumber(Gather gather)
    {
        ArgumentNullException.ThrowIfNull(gather);
        return Fan.spectrum(gather);
    }
}
