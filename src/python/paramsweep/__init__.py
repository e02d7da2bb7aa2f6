"""Sweeps of ordinary differential equations over many parameter sets, with DataFrames in and out.

    rows = paramsweep.run("lotka-volterra", parameters={"alpha": numpy.linspace(0.5, 2, 50)}, time={"end": 100})

Each call writes a sweep file and runs the executable `paramsweep` on it, which does all the work.
"""

from ._calls import equilibria, fit, plot, read, run, sensitivity, simulate
from ._picture import Picture
from ._tool import InputError, ParamSweepError, ParamSweepWarning

__all__ = [
    "InputError", "ParamSweepError", "ParamSweepWarning", "Picture",
    "equilibria", "fit", "plot", "read", "run", "sensitivity", "simulate",
]
