using ParamSweep.Benchmarks;

Dictionary<string, Action> sections = new()
{
    ["race"] = Race.WithAuto,
    ["race-rk4"] = Race.WithRk4,
    ["peers"] = WholeCommand.AgainstPeers,
    ["avx2"] = WholeCommand.WithoutAvx512,
    ["threads"] = WholeCommand.Threads,
    ["single"] = (Action)WholeCommand.SinglePrecision + Stages.SinglePrecision,
    ["control"] = ErrorControl.Run,
    ["settled"] = Settling.Run,
    ["noise"] = NoisyLoop.Run,
    ["start"] = WholeCommand.StartUp,
    ["stages"] = Stages.Run,
    ["species"] = Cliffs.Species,
    ["cliffs"] = Cliffs.Others,
    ["scale"] = Scale.Run,
    ["table"] = Scale.Table,
    ["checkpoints"] = Checkpoints.Run,
};
if (args.Except(sections.Keys).Any())
{
    Console.Error.WriteLine($"Give no argument for every section, or some of: {string.Join(", ", sections.Keys)}.");
    return 2;
}

try
{
    foreach (string name in args.Length > 0 ? args : [.. sections.Keys])
    {
        Console.WriteLine($"## {name}");
        sections[name]();
    }

    return 0;
}
catch (System.ComponentModel.Win32Exception fault)
{
    Console.Error.WriteLine($"{fault.Message} The peers need g++ and Boost's headers (Debian: g++ libboost-dev).");
    return 1;
}
finally
{
    Directory.Delete(Bench.Scratch, recursive: true);
}
