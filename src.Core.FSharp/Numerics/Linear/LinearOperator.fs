namespace Seismic.Core.Numerics

open Seismic.Core

/// A linear map from a model to data, with its adjoint. Neither may change its argument.
type ILinearOperator =
    /// The length of a model vector.
    abstract ModelSize: int

    /// The length of a data vector.
    abstract DataSize: int

    /// A x.
    abstract Forward: model: float[] -> float[]

    /// Aᵀ y.
    abstract Adjoint: data: float[] -> float[]

/// Making and checking linear operators.
[<RequireQualifiedAccess>]
module LinearOperator =
    let private sized (size: int) (values: float[]) : float[] =
        Require.that (values.Length = size) $"The operator must give {size} values, not {values.Length}."
        values

    /// The operator with this forward and this adjoint.
    let create
        (modelSize: int)
        (dataSize: int)
        (forward: float[] -> float[])
        (adjoint: float[] -> float[])
        : ILinearOperator = {
        new ILinearOperator with
            member _.ModelSize = modelSize
            member _.DataSize = dataSize

            member _.Forward model =
                Require.that (model.Length = modelSize) $"The model needs {modelSize} values, not {model.Length}."
                sized dataSize (forward model)

            member _.Adjoint data =
                Require.that (data.Length = dataSize) $"The data need {dataSize} values, not {data.Length}."
                sized modelSize (adjoint data)
    }

    /// An operator that is its own adjoint.
    let symmetric (size: int) (apply: float[] -> float[]) : ILinearOperator = create size size apply apply

    /// Multiplication by these numbers.
    let diagonal (values: float[]) : ILinearOperator = symmetric values.Length (Array.map2 (*) (Array.copy values))

    /// `second` applied after `first`.
    let after (first: ILinearOperator) (second: ILinearOperator) : ILinearOperator =
        Require.that
            (first.DataSize = second.ModelSize)
            $"The first operator gives {first.DataSize} values, and the second takes {second.ModelSize}."
        create first.ModelSize second.DataSize (first.Forward >> second.Forward) (second.Adjoint >> first.Adjoint)

    /// Operators on one model, with their data end to end.
    let stack (operators: ILinearOperator list) : ILinearOperator =
        Require.that (not operators.IsEmpty) "A stack needs at least one operator."
        Require.that
            (operators |> List.forall (fun operator -> operator.ModelSize = operators.Head.ModelSize))
            "The operators of a stack must take models of one size."
        let starts = operators |> List.scan (fun start operator -> start + operator.DataSize) 0
        let adjoint (data: float[]) =
            Seq.map2
                (fun (operator: ILinearOperator) start -> operator.Adjoint(Array.sub data start operator.DataSize))
                operators
                starts
            |> Seq.reduce (fun sum part -> Vectors.add sum 1.0 part)
        create
            operators.Head.ModelSize
            (List.last starts)
            (fun model -> operators |> List.map (fun operator -> operator.Forward model) |> Array.concat)
            adjoint

    /// An estimate of the sum of squares of each column, from the adjoint of a few seeded vectors of random signs.
    let internal columnEnergies (operator: ILinearOperator) : float[] =
        let random, probes = System.Random 1, 24
        Seq.init probes (fun _ ->
            operator.Adjoint(Array.init operator.DataSize (fun _ -> float (2 * random.Next 2 - 1))))
        |> Seq.fold
            (fun sum probe -> Vectors.add sum (1.0 / float probes) (Array.map2 (*) probe probe))
            (Array.zeroCreate operator.ModelSize)

    /// The dot test: how far ⟨Ax, y⟩ is from ⟨x, Aᵀy⟩ for seeded random x and y, relative to the size that either
    /// is expected to have. A true adjoint gives rounding error; an unrelated one gives about 1.
    let dotTest (seed: int) (operator: ILinearOperator) : float =
        let random = System.Random seed
        let draw size = Array.init size (fun _ -> random.NextDouble() - 0.5)
        let model, data = draw operator.ModelSize, draw operator.DataSize
        let forward, adjoint = operator.Forward model, operator.Adjoint data
        let expected = max (Vectors.norm forward * Statistics.rms data) (Vectors.norm adjoint * Statistics.rms model)
        if expected = 0.0 then
            0.0
        else
            abs (Vectors.dot forward data - Vectors.dot model adjoint) / expected
