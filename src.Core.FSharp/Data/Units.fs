namespace Seismic.Core

open System.Text.Json.Serialization

/// Metres.
[<Measure>]
type m = Microsoft.FSharp.Data.UnitSystems.SI.UnitNames.metre

/// Seconds. A time is two-way unless it also carries `oneWay`.
[<Measure>]
type s = Microsoft.FSharp.Data.UnitSystems.SI.UnitNames.second

/// Hertz.
[<Measure>]
type Hz = Microsoft.FSharp.Data.UnitSystems.SI.UnitNames.hertz

/// Degrees of arc. An angle without a unit is in radians.
[<Measure>]
type deg

/// Marks a time along a single leg, as in `float<s oneWay>`.
[<Measure>]
type oneWay

/// Conversions between the units that are easily confused.
[<RequireQualifiedAccess>]
module Units =
    /// Half of a two-way time.
    let toOneWay (time: float<s>) : float<s oneWay> = time * 0.5<oneWay>

    /// Twice a one-way time.
    let toTwoWay (time: float<s oneWay>) : float<s> = time / 0.5<oneWay>

    /// Radians from degrees.
    let radians (angle: float<deg>) : float = angle * System.Math.PI / 180.0<deg>

    /// Degrees from radians.
    let degrees (angle: float) : float<deg> = angle * 180.0<deg> / System.Math.PI

/// What an axis or a grid's samples measure. Each has one unit.
[<JsonConverter(typeof<JsonStringEnumConverter>)>]
type Quantity =
    /// A recorded or imaged amplitude, in the data's own unit.
    | Amplitude = 0
    /// Two-way time, s.
    | Time = 1
    /// Depth, growing downward, m.
    | Depth = 2
    /// Position along the line, m.
    | Distance = 3
    /// Source-to-receiver distance, m.
    | Offset = 4
    /// Velocity, m/s.
    | Velocity = 5
    /// A count, such as a trace number.
    | Index = 6
    /// Semblance or another measure from 0 to 1.
    | Coherence = 7
    /// One-way traveltime, s.
    | Traveltime = 8
    /// An angle, degrees.
    | Angle = 9
    /// A wavefront's curvature, 1/m.
    | Curvature = 10
    /// A number of rays.
    | Coverage = 11
    /// The size of a ray tube over its size at the surface.
    | Spreading = 12
    /// A horizontal slowness p, s/m.
    | Slowness = 13
    /// One of Thomsen's parameters, or η.
    | Anisotropy = 14
    /// Frequency, Hz.
    | Frequency = 15
    /// Cycles to a metre.
    | Wavenumber = 16
    /// A probability, from 0 to 1.
    | Probability = 17
