namespace Seismic.Core.Migration

open Seismic.Core
open Seismic.Core.Numerics

/// An image column is cut into blocks, with a node at each end of each. Times are needed at every sample. Weights and
/// slopes are needed only at the nodes: ray theory takes them to be smooth over a wavelength, and a block is about one.
[<RequireQualifiedAccess>]
module internal Block =
    [<Literal>]
    let Size = 8

/// The places of an image column: its samples, and after them its nodes. Each run is padded to whole vectors.
[<Sealed>]
type internal ColumnLayout(vertical: Axis) =
    let samples = Lanes.padded vertical.Count
    let nodes = Lanes.padded (samples / Block.Size + 1)

    member _.Samples: int = samples
    member _.Nodes: int = nodes

    /// The time or depth of each place.
    member val Places: float[] =
        Array.init (samples + nodes) (fun i -> vertical[if i < samples then i else (i - samples) * Block.Size])

    /// A time or depth too small to show in the image. It keeps a ray to a station on the column from having no length.
    member _.Hair: float = 1e-4 * vertical.Step

/// A station as an image column sees it.
[<Struct>]
type internal Sighting = {
    /// From the column to the station. On a line, y is 0.
    LagX: float
    LagY: float
    /// The move of the station for which the change of time is wanted.
    MoveX: float
    MoveY: float
}

/// The ray-theoretical Green's functions between stations on the surface and one image column at a time, on a line or
/// in a volume. A migration knows the medium only through these. Each thread needs its own.
[<AbstractClass; AllowNullLiteral>]
type internal GreenFunctions(column: ColumnLayout) =
    /// The depth of each node of the column.
    member val Depths: float32[] = Array.zeroCreate column.Nodes

    /// cos θ at each node, where θ is the angle of the last station's ray from the vertical.
    member val Cosines: float32[] = Array.zeroCreate column.Nodes

    /// That ray's amplitude at each node, as if it were straight and of length r: cos θ/r on a line, cos θ/(v r) in a
    /// volume.
    member val Amplitudes: float32[] = Array.zeroCreate column.Nodes

    /// Turns to the column below a point, and sets `Depths`.
    abstract MoveTo: point: SurfacePoint -> unit

    /// Turns to a station, and sets `Cosines` and `Amplitudes`. Writes the nodes' one-way times at their places in
    /// `times`, and what the station's move would add to them in `slopes`.
    abstract AtNodes: station: Sighting * times: float32[] * slopes: float32[] -> unit

    /// Writes the angle of a station's ray from the vertical at each node, in radians and positive toward growing x. Call
    /// `AtNodes` afterwards, before `AtSamples`.
    abstract Angles: station: Sighting * angles: float32[] -> unit

    default _.Angles(_, _) = Require.fail "Only depth migration gives gathers by angle."

    /// Writes the same station's times at the samples from `first` down.
    abstract AtSamples: station: Sighting * first: int * times: float32[] -> unit
