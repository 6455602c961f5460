namespace Seismic.Core

module internal VelocityLimits =
    /// Slower than any soil and faster than any rock, m/s. Values outside are a wrong unit or a wrong file.
    let slowest, fastest = 30.0, 20000.0

    let possible (velocity: float) : bool = velocity >= slowest && velocity <= fastest

    let private reason = $"it must lie between {slowest} and {fastest} m/s"

    let check (velocity: float<m / s>) : unit =
        Require.that (possible (float velocity)) $"The velocity {float velocity:G6} m/s is impossible: {reason}."

    let private checkedValues (vertical: Quantity) (role: string) (grid: Grid) : Grid =
        grid.Vertical.Expect(vertical, role)
        match grid.Data |> Array.tryFindIndex (float >> possible >> not) with
        | Some i ->
            let down, x = grid.Vertical[i % grid.Vertical.Count], grid.X[i / (grid.Data.Length / grid.X.Count)]
            let y =
                if grid.Axes.Length = 3 then
                    $"y = {grid.Axes[1][i / grid.Vertical.Count % grid.Axes[1].Count]:G6} m, "
                else
                    ""
            let place = if vertical = Quantity.Time then $"t = {down:G6} s" else $"z = {down:G6} m"
            Require.fail $"The velocity {grid.Data[i]:G6} m/s at x = {x:G6} m, {y}{place} is impossible: {reason}."
        | None -> Grid.Own(Quantity.Velocity, grid.Axes, grid.Data)

    let validated (vertical: Quantity) (role: string) (grid: Grid) : Grid =
        Require.that
            (grid.Axes.Length = 2)
            $"The {role} needs two axes, not {grid.Axes.Length}: this works only in 2-D."
        checkedValues vertical role grid

    /// As `validated`, for a volume on (vertical, y, x).
    let volume (vertical: Quantity) (role: string) (grid: Grid) : Grid =
        Require.that
            (grid.Axes.Length = 3 && grid.Axes[1].Quantity = Quantity.Distance)
            $"The {role} must be a volume on ({vertical}, y, x)."
        checkedValues vertical role grid

    let constant (vertical: Quantity) (velocity: float<m / s>) : Grid =
        check velocity
        let axes = [ Axis(vertical, 0.0, 1.0, 1); Axis(Quantity.Distance, 0.0, 1.0, 1) ]
        Grid.Own(Quantity.Velocity, axes, [| float32 velocity |])

/// RMS, stacking or time-migration velocity on (two-way time, x).
[<Sealed; AllowNullLiteral>]
type RmsVelocity(grid: Grid) =
    let grid = VelocityLimits.validated Quantity.Time "RMS velocity" grid

    /// The samples, m/s.
    member _.Grid: Grid = grid

    /// The velocity at a point. Beyond the grid, its edges continue.
    member _.At(time: float<s>, x: float<m>) : float<m / s> = grid.At(float time, float x) * 1.0<m / s>

    /// The same velocity everywhere.
    static member Constant(velocity: float<m / s>) : RmsVelocity =
        RmsVelocity(VelocityLimits.constant Quantity.Time velocity)

/// Interval velocity on (two-way time, x), as Dix's formula gives it.
[<Sealed; AllowNullLiteral>]
type DixVelocity(grid: Grid) =
    let grid = VelocityLimits.validated Quantity.Time "Dix velocity" grid

    /// The samples, m/s.
    member _.Grid: Grid = grid

    /// The velocity at a point. Beyond the grid, its edges continue.
    member _.At(time: float<s>, x: float<m>) : float<m / s> = grid.At(float time, float x) * 1.0<m / s>

/// Interval velocity on (depth, x).
[<Sealed; AllowNullLiteral>]
type DepthVelocity(grid: Grid) =
    let grid = VelocityLimits.validated Quantity.Depth "depth velocity" grid

    /// The samples, m/s.
    member _.Grid: Grid = grid

    /// The velocity at a point. Beyond the grid, its edges continue.
    member _.At(depth: float<m>, x: float<m>) : float<m / s> = grid.At(float depth, float x) * 1.0<m / s>

    /// The same velocity everywhere.
    static member Constant(velocity: float<m / s>) : DepthVelocity =
        DepthVelocity(VelocityLimits.constant Quantity.Depth velocity)
