namespace Seismic.Core

/// The shots of a 3-D survey, and the lines of receivers that recorded each.
[<RequireQualifiedAccess>]
module internal Spreads =
    /// So many gathers, and so many stations of each, show how a survey is laid out.
    let private probes = 32

    /// Stations that are closer than this share of a gather's extent are one.
    let private same = 1e-4

    let private spaced (items: 'T[]) : 'T[] =
        let count = min probes items.Length
        Array.init count (fun k -> items[int ((2L * int64 k + 1L) * int64 items.Length / (2L * int64 count))])

    let between (from: SurfacePoint) (upTo: SurfacePoint) : Vector3D =
        Vector3D(float (upTo.X - from.X), float (upTo.Y - from.Y), 0.0)

    /// The traces of each station, by x and then by y. Stations within one square of this side are one.
    let byStation (side: float) (station: int -> SurfacePoint) (count: int) : int[][] =
        // The golden section keeps the squares' edges off the lattice of a regular survey.
        let cell (at: float<m>) = int64 (floor (float at / side + 0.381966))
        let keys = Array.init count (fun trace -> (cell (station trace).X <<< 32) + cell (station trace).Y)
        Array.init count id |> Array.groupBy (Array.get keys) |> Array.sortBy fst |> Array.map snd

    /// For some traces of some gathers, the step to the nearest other station of the gather.
    let steps (gathers: int[][]) (station: int -> SurfacePoint) : Vector3D[] = [|
        for gather in spaced gathers do
            for probe in spaced gather do
                let all = gather |> Array.map (station >> between (station probe))
                let least = same * (all |> Array.map _.Length |> Array.max)
                match all |> Array.filter (fun step -> step.Length > least) with
                | [||] -> ()
                | others -> Array.minBy (fun (step: Vector3D) -> step.Length) others
    |]

    /// A shot's traces, line after line and by position along each. `place` gives a receiver along the lines as its x and across
    /// them as its y. A receiver continues the line that passed nearest to it, so a streamer may feather.
    let inLines (spacing: float) (place: int -> Vector3D) (shot: int[]) : int[] =
        let lines = ResizeArray<ResizeArray<int>>()
        for trace in shot |> Array.sortBy (fun own -> struct ((place own).X, (place own).Y, own)) do
            let aside (line: ResizeArray<int>) = abs ((place line[line.Count - 1]).Y - (place trace).Y)
            match (if lines.Count = 0 then None else Some(Seq.minBy aside lines)) with
            | Some line when aside line < 0.75 * spacing -> line.Add trace
            | _ -> lines.Add(ResizeArray [ trace ])
        lines |> Seq.sortBy (fun line -> (place line[0]).Y) |> Seq.concat |> Seq.toArray

    /// The traces of each receiver line in a shot that is in that order. The shot of a 2-D line has one.
    let ofShot (positions: TracePosition[]) : int[][] =
        let isFirst (k: int) = k = 0 || positions[k].ReceiverX < positions[k - 1].ReceiverX
        Array.append (Array.init positions.Length id |> Array.filter isFirst) [| positions.Length |]
        |> Array.pairwise
        |> Array.map (fun (first, next) -> [| first .. next - 1 |])

    /// A shot with each of its receiver lines changed as if the source stood on it.
    let each (change: Gather -> Gather) (shot: Gather) : Gather =
        let changed (traces: int[]) =
            let line = (shot :> ITraceSource).Read traces
            let abreast = line.Positions |> Seq.map (fun at -> TracePosition.Between(at.SourceX, at.ReceiverX))
            (change (Gather.Own(line.Time, abreast, line.Data))).Data
        Gather.Own(shot.Time, shot.Positions, Array.collect changed (ofShot (Seq.toArray shot.Positions)))
