namespace Seismic.Core.Conversion

open Seismic.Core

/// The depth axis that suits a record and a velocity.
[<RequireQualifiedAccess>]
module internal DepthRange =
    /// The depth that a vertical ray reaches at a two-way time, at the median x.
    let reached (velocity: DepthVelocity) (time: float) : float =
        let x, steps = velocity.Grid.X, 200
        let descend (at: float) =
            Seq.fold (fun z _ -> z + 0.5 * velocity.Grid.At(z, at) * time / float steps) 0.0 (seq { 1..steps })
        Array.init 32 (fun i -> descend (x.First + (x.Last - x.First) * float i / 31.0)) |> Statistics.median

    /// From the surface to `bottom`, with 2.5 samples to the shortest vertical wavelength of the image.
    let forImage (bottom: float) (velocities: Grid) (topFrequency: float) : Axis =
        let slow = velocities.Data |> Array.map float |> Statistics.quantile 0.1
        let step = Statistics.roundDown (slow / (2.0 * topFrequency) / 2.5)
        Axis.Range(Quantity.Depth, 0.0, max bottom step, step)
