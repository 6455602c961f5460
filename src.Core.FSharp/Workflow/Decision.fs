namespace Seismic.Core.Workflow

/// A choice of the main job, with what was tried and how clearly it won. Each is made in the same way: evidence is measured
/// on the data, every candidate gets a score from it, and a pure function applies the winner. A wish of the user is one
/// more way to choose.
[<Sealed>]
type Decision<'Choice when 'Choice: equality>
    internal (choice: 'Choice, tried: ('Choice * float) list, margin: float, isGiven: bool) =
    /// The candidate that was taken.
    member _.Choice: 'Choice = choice

    /// Each candidate that was tried, with its score. Higher is better.
    member _.Tried: ('Choice * float) list = tried

    /// The choice's lead over the other candidate, in units of what chance would give. It is negative where the simpler or
    /// sounder candidate was kept because the other did not lead clearly, and NaN where nothing was compared.
    member _.Margin: float = margin

    /// Whether the user chose.
    member _.IsGiven: bool = isGiven

    /// NaN if the candidate was not tried.
    member internal _.Score(candidate: 'Choice) : float =
        tried |> List.tryFind (fst >> (=) candidate) |> Option.fold (fun _ -> snd) nan

[<RequireQualifiedAccess>]
module internal Decision =
    /// The user's choice, with nothing tried.
    let given (choice: 'Choice) : Decision<'Choice> = Decision(choice, [], nan, true)

    /// The only candidate that could be made.
    let only (choice: 'Choice) : Decision<'Choice> = Decision(choice, [], nan, false)

    /// The `remedy` if the evidence for it reaches what data that do not need it can show by `chance`, and otherwise the
    /// `usual`.
    let against (chance: float) (usual: 'Choice) (remedy: 'Choice, evidence: float) : Decision<'Choice> =
        let choice = if evidence >= chance then remedy else usual
        Decision(choice, [ usual, chance; remedy, evidence ], abs (evidence / chance - 1.0), false)

    /// Whether a step is needed. One that is not leaves the data alone.
    let needed (chance: float) (evidence: float) : Decision<bool> = against chance false (true, evidence)

    /// Chance gives a lead of so many standard errors once in forty.
    let significant = 2.0

    /// The `favourite`, unless the `rival` is significantly better. `lead` is the rival's, in standard errors.
    let unless (favourite: 'Choice * float) (rival: 'Choice * float) (lead: float) : Decision<'Choice> =
        if lead > significant then
            Decision(fst rival, [ favourite; rival ], lead, false)
        else
            Decision(fst favourite, [ favourite; rival ], -lead, false)
