namespace Seismic.Core.Migration

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// Everything that fixes a Kirchhoff operator, on a line or in a volume.
[<NoComparison; NoEquality>]
type internal KirchhoffPlan = {
    Positions: ImmutableArray<TracePosition>
    /// For gathers by angle, which only depth migration has: the classes of offset that hold a trace of every CMP.
    Offsets: Axis option
    Survey: TiledSurvey
    Layout: BankLayout
    Vertical: Axis
    X: Axis
    /// A line has none.
    Y: Axis option
    Aperture: float
    /// Radians.
    MaxAngle: float
    /// The inverse of the share of the traces that the stretch mute leaves at a depth.
    FoldGain: float -> float
    Green: ColumnLayout -> GreenFunctions
    /// Whether legs have their angles. Offsets are then not muted.
    ByAngle: bool
}

/// One thread's means of pairing the traces of a tile, whose copies lie in `bank`, with a column of `image`.
[<Sealed>]
type internal ColumnWorker(plan: KirchhoffPlan, bank: float32[], image: float32[]) =
    /// The aperture's last fifth is tapered.
    static let untapered = 0.8

    let { BinX = binX; BinY = binY } = plan.Survey
    let layout = ColumnLayout plan.Vertical
    let green = plan.Green layout
    let maker = LegMaker(green, layout, plan.Layout.Dimensions, plan.MaxAngle)
    let sum = Contribution(plan.Layout, layout, bank, image)

    /// The depths for which the gains and the mute were last set.
    let knownDepths = Array.create layout.Nodes nanf

    /// The legs of the shared stations, first with slopes along x and then along y, and which are of this column.
    let kept, traced = ResizeArray<Leg>(), Array.zeroCreate<bool>(2 * TiledSurvey.TileSize)

    /// The legs of stations that serve one trace.
    let down, up = sum.Source, sum.Receiver

    member _.Sum: Contribution = sum

    member private _.MoveTo(tile: Tile, point: SurfacePoint) : unit =
        let missing = tile.SharedStations * (plan.Layout.Dimensions - 1) - kept.Count
        // One thread at a time, so that its legs lie together. Among another's, each would be fetched by both cores.
        if missing > 0 then
            lock plan (fun () -> kept.AddRange(Array.init missing (fun _ -> Leg layout)))
        Array.Clear traced
        green.MoveTo point
        let shallowest = float32 (TiledSurvey.resolution * binX)
        for k in 0 .. layout.Nodes - 1 do
            let depth = green.Depths[k]
            if depth <> knownDepths[k] then
                knownDepths[k] <- depth
                maker.Gains[k] <- float32 (plan.FoldGain(float depth))
                sum.InverseDepths[k] <- 1.0f / MathF.Max(depth, shallowest)

    /// The leg from a station to the column at `point`: its own if it is shared, and else `spare`.
    member private _.Leg(tile: Tile, station: inref<TileStation>, point: SurfacePoint, alongX: bool, spare: Leg) : Leg =
        let isShared = station.Shared >= 0
        let slot = if alongX then station.Shared else station.Shared + tile.SharedStations
        let leg = if isShared then kept[slot] else spare
        if not (isShared && traced[slot]) then
            let sighting = {
                LagX = float (station.Point.X - point.X)
                LagY = float (station.Point.Y - point.Y)
                MoveX = if alongX then binX else 0.0
                MoveY = if alongX then 0.0 else binY
            }
            if plan.ByAngle then maker.Steer(sighting, leg)
            maker.Trace(sighting, leg)
            if isShared then traced[slot] <- true
        leg

    /// Calls `visit` for each trace within the aperture of the column at a point, with `Sum` set but for `Column`.
    member this.Pair(tile: Tile, point: SurfacePoint, visit: Action<int>) : unit =
        let aperture, inner = plan.Aperture, untapered * plan.Aperture
        let tie = Rounding.slack * binX * binY
        let traceSize, margin = plan.Layout.Size, plan.Layout.Margin
        let mutable moved = false
        for index in 0 .. tile.Members.Length - 1 do
            let trace = &tile.Members[index]
            let dx, dy = float (trace.Centre.X - point.X), float (trace.Centre.Y - point.Y)
            let squared = dx * dx + dy * dy
            if squared < aperture * aperture then
                if not moved then this.MoveTo(tile, point)
                moved <- true
                // The operator is aliased first along the axis on which it shifts most from bin to bin.
                let alongX = abs dx * binX + tie >= abs dy * binY
                sum.Source <- this.Leg(tile, &trace.From, point, alongX, down)
                sum.Receiver <- if trace.Length = 0.0 then sum.Source else this.Leg(tile, &trace.To, point, alongX, up)
                let taper = if squared < inner * inner then 1.0 else Taper.between aperture inner (sqrt squared)
                sum.Start <- index * traceSize + margin
                sum.Offset <- if plan.ByAngle then 0.0f else float32 trace.Length
                sum.Scale <- float32 (taper * trace.Weight)
                visit.Invoke index
