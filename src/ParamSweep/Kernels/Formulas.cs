using ParamSweep.Compiler;
using ParamSweep.Expressions;

namespace ParamSweep.Kernels;

/// <summary>Evaluates formulas at a time and state, with the row's parameters as they now are.</summary>
internal delegate Reals Formulas(IReadOnlyList<Expr> formulas, Real t, Reals x);
