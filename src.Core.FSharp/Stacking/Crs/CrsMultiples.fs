namespace Seismic.Core

open System.Collections.Immutable

/// An event whose attributes are those of a symmetric multiple: a wave that crossed one layer twice more.
type CrsMultiple = {
    /// The event.
    Event: CrsEvent
    /// The zero-offset time of the layer's top. It is 0 for a multiple of the surface.
    Top: float<s>
    /// The zero-offset time of the layer's base.
    Base: float<s>
}

/// Tells symmetric multiples from primaries by their attributes.
///
/// By the curvature laws (Rosário, 2015, section 2.5), a further round trip in a layer between gently curved interfaces
/// adds as much to t₀, to sin β₀ and to R_NIP as the first did. So each is twice that of the base, less that of the top.
[<RequireQualifiedAccess>]
module CrsMultiples =
    /// The share of a period by which a time may miss. Beyond it, the event is another wavelet.
    [<Literal>]
    let private TimeTolerance = 0.5

    /// The share of R_NIP by which it may miss. Curved interfaces focus the wave by about this much, and a primary
    /// under a slow layer differs by more.
    [<Literal>]
    let private RadiusTolerance = 0.15

    /// How far sin β₀ may miss. The multiple's ray meets the interfaces elsewhere than the primaries' do.
    [<Literal>]
    let private SineTolerance = 0.15

    /// What adds up along a normal ray: t₀, sin β₀ and R_NIP. All are 0 for the surface.
    let private sums (event: CrsEvent) : Vector3D =
        let surface = event.Surface
        Vector3D(float surface.Time, sin (Units.radians surface.Angle), 1.0 / float surface.KNip)

    /// The multiples among the events of one CMP, which come in order of time.
    let private atCmp (period: float) (events: CrsEvent[]) : CrsMultiple[] =
        let interfaces = ResizeArray [ Vector3D() ]
        [|
            for event in events do
                let own = sums event
                let miss (top: Vector3D, bottom: Vector3D) =
                    let gap = own - (2.0 * bottom - top)
                    max (abs gap.X / (TimeTolerance * period)) (abs gap.Y / SineTolerance)
                    |> max (abs gap.Z / (RadiusTolerance * own.Z))
                let layers = [
                    for bottom in 1 .. interfaces.Count - 1 do
                        for top in 0 .. bottom - 1 -> interfaces[top], interfaces[bottom]
                ]
                match layers |> List.filter (fun layer -> miss layer < 1.0) |> List.sortBy miss with
                | (top, bottom) :: _ -> yield { Event = event; Top = top.X * 1.0<s>; Base = bottom.X * 1.0<s> }
                | [] -> interfaces.Add own
        |]

    /// The events of at least this coherence that two earlier ones, or one and the surface, explain as a multiple. A
    /// primary under a layer as thick and as fast as the one above cannot be told from one.
    let find (minCoherence: float) (sections: CrsSections) : ImmutableArray<CrsMultiple> =
        Require.within "least coherence" 0.0 1.0 minCoherence
        let period = sections.Period
        sections.Events minCoherence
        |> Seq.groupBy _.X
        |> Seq.collect (snd >> Seq.toArray >> atCmp period)
        |> ImmutableArray.CreateRange
