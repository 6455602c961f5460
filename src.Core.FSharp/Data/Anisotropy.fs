namespace Seismic.Core

/// Thomsen's (1986) ε and δ on (depth, x) or on (time, x). With v along the axis of symmetry, the velocity across it is
/// v √(1 + 2ε) and the NMO velocity v √(1 + 2δ). Beyond a grid, its edges continue.
[<Sealed; AllowNullLiteral>]
type Anisotropy(epsilon: Grid, delta: Grid) =
    static let etaOf (e: float) (d: float) = (e - d) / (1.0 + 2.0 * d)

    static let constant (value: float) =
        let axes = [ Axis(Quantity.Depth, 0.0, 1.0, 1); Axis(Quantity.Distance, 0.0, 1.0, 1) ]
        Grid.Own(Quantity.Anisotropy, axes, [| float32 value |])

    /// The limits are wide for any rock. Below η = −3/8 the wavefront would fold.
    static let check (name: string) (low: float) (high: float) (grid: Grid) (value: float -> float -> float) =
        for column in 0 .. grid.X.Count - 1 do
            for row in 0 .. grid.Vertical.Count - 1 do
                let down, x = grid.Vertical[row], grid.X[column]
                let found = value down x
                if not (found >= low && found <= high) then
                    let unit = if grid.Vertical.Quantity = Quantity.Time then "s" else "m"
                    let place = if grid.Data.Length > 1 then $" at x = {x:G6} m and {down:G6} {unit}" else ""
                    Require.fail
                        $"The {name} of {found:G4}{place} is impossible: it must lie between {low} and {high}. It is a ratio, not a percentage."

    let varying = [ epsilon; delta ] |> List.filter (fun grid -> grid.Data.Length > 1)
    let finer = if delta.Data.Length > epsilon.Data.Length then delta else epsilon

    do
        Require.that
            (varying
             |> List.forall (fun grid -> grid.Axes.Length = 2 && grid.Vertical.Quantity = finer.Vertical.Quantity))
            "Epsilon and delta must be sections, both in depth or both in time."
        check "delta" -0.3 0.8 delta (fun z x -> delta.At(z, x))
        check "epsilon" -0.3 1.5 epsilon (fun z x -> epsilon.At(z, x))
        check "eta, (epsilon - delta)/(1 + 2 delta)," -0.3 1.5 finer (fun z x ->
            etaOf (epsilon.At(z, x)) (delta.At(z, x)))

    /// ε.
    member _.Epsilon: Grid = epsilon

    /// δ.
    member _.Delta: Grid = delta

    /// The anellipticity η = (ε − δ)/(1 + 2δ), which is all that reflections show of them.
    member _.EtaAt(vertical: float, x: float) : float = etaOf (epsilon.At(vertical, x)) (delta.At(vertical, x))

    /// The finer of the two grids.
    member internal _.Finer: Grid = finer

    member internal _.Expect(vertical: Quantity) : unit =
        varying |> List.iter (fun grid -> grid.Vertical.Expect(vertical, "vertical axis of the anisotropy"))

    /// A grid that has one value everywhere, in time or in depth.
    static member Everywhere(value: float) : Grid = constant value

    /// The same everywhere.
    static member Constant(epsilon: float, delta: float) : Anisotropy = Anisotropy(constant epsilon, constant delta)

    /// From η and δ.
    static member OfEta(eta: Grid, delta: Grid) : Anisotropy =
        let finer = if delta.Data.Length > eta.Data.Length then delta else eta
        Require.that
            (finer.Axes.Length = 2
             && (min eta.Data.Length delta.Data.Length = 1 || eta.Vertical.Quantity = delta.Vertical.Quantity))
            "Eta and delta must be sections, both in depth or both in time."
        check "eta" -0.3 1.5 eta (fun z x -> eta.At(z, x))
        let epsilon (z: float) (x: float) = delta.At(z, x) + eta.At(z, x) * (1.0 + 2.0 * delta.At(z, x))
        Anisotropy(Grid.Tabulate(Quantity.Anisotropy, finer.Vertical, finer.X, epsilon), delta)
