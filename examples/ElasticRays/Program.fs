// The exact qP and qSV waves of an elastic rock with a vertical axis of symmetry, from their formula alone.
open Seismic.Core
open Seismic.Core.Rays

let epsilon, delta = 0.2, 0.05
let fast = Medium.Gradient(3000.0<m / s>, Vector3D(0.1, 0.0, 0.6))
let slow = Medium.Gradient(1600.0<m / s>, Vector3D(0.0, 0.05, 0.4))

/// An eigenvalue of Christoffel's matrix, less 1. `sign` is 1 for qP and −1 for qSV.
let christoffel (sign: float) (at: PhaseVariables) : Jet =
    let c33, c44 = at.Field fast ** 2.0, at.Field slow ** 2.0
    let c11 = (1.0 + 2.0 * epsilon) * c33
    let coupling = (c33 - c44) * ((1.0 + 2.0 * delta) * c33 - c44)
    let across, down = at.Px * at.Px + at.Py * at.Py, at.Pz * at.Pz
    let gap = (c11 - c44) * across - (c33 - c44) * down
    0.5 * ((c11 + c44) * across + (c33 + c44) * down + sign * sqrt (gap * gap + 4.0 * coupling * across * down))
    - 1.0

let qP, qSV = Hamiltonian.OfFormula(fast, christoffel 1.0), Hamiltonian.OfFormula(slow, christoffel -1.0)

let settings, target = RaySettings.Default, RayTarget.Depth 800.0<m>
let start, direction = Vector3D(), Vector3D(0.5, 0.2, 1.0)

for name, wave in [ "qP", qP; "qSV", qSV ] do
    let traced = Tracing.dynamic settings wave target start direction
    let worst =
        List.max [
            Invariants.hamiltonianError 0.01<m> wave start direction
            Invariants.hamiltonianDrift wave traced.Ray
            Invariants.propagatorError settings wave target start direction
            Invariants.symplecticDefect traced.Propagator
            Invariants.reciprocity settings wave target start direction
        ]
    let sideways = 1.0 / wave.SlownessAlong(start, Vector3D(1.0, 0.0, 0.0)).Length
    printfn $"{name} {sideways:F1} m/s sideways, spreading {traced.Spreading:F0} m, invariants within {worst:E0}"
