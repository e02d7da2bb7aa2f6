using CsCheck;

namespace ParamSweep.Tests;

/// <summary>Properties whose cases are the same in every run. CsCheck's own seed fixes only the first.</summary>
internal static class Seeded
{
    public static void Holds<T>(this Gen<T> cases, int count, Action<T> property)
    {
        var seeds = new PCG(1, 1);
        for (int i = 0; i < count; i++)
        {
            cases.Sample(property, seed: new PCG(1, seeds.Next64()).ToString(), iter: 1, threads: 1);
        }
    }

    public static void Holds<T1, T2>(this Gen<(T1, T2)> cases, int count, Action<T1, T2> property) =>
        cases.Holds(count, each => property(each.Item1, each.Item2));

    public static void Holds<T1, T2, T3>(this Gen<(T1, T2, T3)> cases, int count, Action<T1, T2, T3> property) =>
        cases.Holds(count, each => property(each.Item1, each.Item2, each.Item3));
}
