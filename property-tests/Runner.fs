/// Two ways in: `dotnet test` sees each Expecto test as a case of one xUnit theory, and `dotnet run` takes Expecto's
/// flags.
module Seismic.PropertyTests.Runner

open System.Reflection
open Expecto
open Xunit

let private byName =
    lazy
        (Impl.testFromAssembly (Assembly.GetExecutingAssembly())
         |> Option.get
         |> Test.toTestCodeList
         |> List.map (fun flat -> String.concat ": " flat.name, flat.test)
         |> Map.ofList)

type Properties() =
    static member Names = TheoryData<string>(byName.Value.Keys)

    [<Theory; MemberData(nameof Properties.Names)>]
    member _.Holds(name: string) =
        for _, summary in
            Impl.evalTestsSilent (TestLabel(name, TestCase(byName.Value[name], Normal), Normal))
            |> Async.RunSynchronously do
            match summary.result with
            | Impl.Passed -> ()
            | Impl.Failed message
            | Impl.Ignored message -> Assert.Fail message
            | Impl.Error error -> Assert.Fail(string error)

[<EntryPoint>]
let main arguments = runTestsInAssemblyWithCLIArgs [ Sequenced ] arguments
