namespace Seismic.Api;

/// <summary>What the difference between traces before and after a step means.</summary>
internal enum StepEffect
{
    /// <summary>It is what the step took away.</summary>
    Removes,

    /// <summary>The step moves, filters or scales what it keeps, so the traces are compared at one level.</summary>
    Reshapes,

    /// <summary>As that, and no gain may be added for display.</summary>
    Levels,
}

/// <summary>What to look for in the traces before and after each step of preparation.</summary>
internal static class StepCaptions
{
    public static (StepEffect Effect, string Text) Of(string step) =>
        step switch
        {
            "elevation statics" => (
                StepEffect.Reshapes,
                "Each trace is shifted as if its stations stood on the flat datum."
            ),
            "swell" => (
                StepEffect.Removes,
                "Where a channel is, for a moment and at one frequency, far louder than those on both sides, it is cut down to their level."
            ),
            "surface multiples" => (
                StepEffect.Removes,
                "The multiples are predicted by convolving the line with itself, and subtracted through short filters. "
                    + "What is removed should repeat the sea floor and the reflections below it."
            ),
            "wavelet" => (
                StepEffect.Reshapes,
                "Afterwards each reflection should be one symmetric pulse, with its peak at its true time."
            ),
            "hum" => (
                StepEffect.Removes,
                "Steady sinusoids are fitted to the quiet parts of each trace that hums, and subtracted."
            ),
            "deconvolution" => (
                StepEffect.Reshapes,
                "What the past of each trace predicts after the gap is taken away."
            ),
            "bad traces" => (StepEffect.Removes, "Silent, noisy, weak and spiked traces are dropped."),
            "reversed traces" => (
                StepEffect.Reshapes,
                "Receivers whose first breaks swing the wrong way are turned over."
            ),
            "refraction statics" => (
                StepEffect.Reshapes,
                "Each trace is shifted by the delays of the slow ground under its stations, and to a floating datum. Events should become smoother."
            ),
            "band" => (
                StepEffect.Removes,
                "Frequencies that hold little signal are cut. What is removed should show no reflections."
            ),
            "ground roll" => (
                StepEffect.Removes,
                "Slow waves are predicted from the neighbouring traces, or damped if they are scattered. What is removed "
                    + "should fan out from the shot, and hold no reflections."
            ),
            "fan" => (
                StepEffect.Removes,
                "Waves that cross the spread more slowly than reflections do are rejected by frequency and wavenumber. "
                    + "Any gain control that the filter needs is already in the first panel."
            ),
            "whitening" => (
                StepEffect.Reshapes,
                "The spectrum is levelled within the band, as far as each frequency holds signal."
            ),
            "stations" => (StepEffect.Reshapes, "The sources and the receivers are made alike in level and spectrum."),
            "attenuation" => (
                StepEffect.Reshapes,
                "High frequencies are raised with time, and their dispersion is undone."
            ),
            "reverberation" => (
                StepEffect.Removes,
                "What repeats after one and two round trips in the water, at each event's own angle, is subtracted."
            ),
            "Radon demultiple" => (
                StepEffect.Removes,
                "Events that are slower than the primaries are modelled as parabolas in each CMP, and subtracted."
            ),
            "top mute" => (
                StepEffect.Removes,
                "The first arrivals are silenced. What is removed should be straight, and not hyperbolic."
            ),
            "gain" => (StepEffect.Levels, "Late and weak arrivals are raised, so that all count alike."),
            "inside mute" => (StepEffect.Removes, "The cone of noise around the shot is silenced."),
            "water mute" => (StepEffect.Removes, "Whatever comes before the sea floor's reflection is silenced."),
            "residual statics" => (
                StepEffect.Reshapes,
                "Each station is shifted so that its traces line up with the stack."
            ),
            _ => (StepEffect.Reshapes, "A step of your own."),
        };
}
