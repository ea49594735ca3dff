"""General linear methods for stiff ODEs and DAEs.

`run`, `bench` and `analyze` take the dictionaries that genlin's files hold. `method` makes any
installed method a solver for `scipy.integrate.solve_ivp`.
"""
import json
import os
import tempfile
import warnings
from typing import Any

import numpy as np

from . import _arguments, _core
from ._core import InputError

__all__ = ["InputError", "analyze", "bench", "method", "run"]


def _with_arrays(result: dict[str, Any]) -> dict[str, Any]:
    for holder in (result, *result.get("events", ())):
        if "y" in holder:
            holder["y"] = np.array(holder["y"], dtype=float)
    if "trajectory" in result:
        result["trajectory"] = {key: np.asarray(rows, dtype=float)
                                for key, rows in result["trajectory"].items()}
    return result


def run(recipe: _arguments.Source, *, plugins: _arguments.Plugins = (),
        **overrides: Any) -> dict[str, Any]:
    """Solve a recipe or a model, given as a dictionary or a file, or a problem given by name.

    Keywords override the recipe's keys, as in `run("hires", rtol=1e-8)`. Returns the result record,
    with NumPy arrays for states and rows. Bad input raises InputError; a failed integration
    warns, and its record has the `status` "failed".
    """
    text, times, rows, values = _core.run(_arguments.as_text(recipe), _arguments.as_text(overrides),
                                          _arguments.as_folders(plugins))
    result = json.loads(text)
    result["trajectory"] = {"t": times, "y": rows}
    if "variables" in result:
        result["trajectory"]["values"] = values
    for message in result["warnings"] + ([result["message"]] if result["status"] != "ok" else []):
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return _with_arrays(result)


def bench(recipe: _arguments.Source, *, out: "_arguments.Path | None" = None, jobs: int = 0,
          plugins: _arguments.Plugins = (), **overrides: Any) -> dict[str, Any]:
    """Run a recipe's sweep in `jobs` worker processes, by default one for each core.

    Returns the summary with its tables, and under `results` a record for each run. With `out`, the
    results and the report are kept in that folder, and an interrupted sweep resumes there.
    """
    if out is None:
        with tempfile.TemporaryDirectory() as folder:
            return bench(recipe, out=folder, jobs=jobs, plugins=plugins, **overrides)
    summary: dict[str, Any] | None = json.loads(
        _core.bench(_arguments.as_text(recipe), _arguments.as_text(overrides),
                    _arguments.as_folders(plugins), os.fspath(out), jobs))
    if summary is None:  # an MPI rank other than the first
        return {}
    with open(os.path.join(out, "runs.jsonl"), encoding="utf-8") as lines:
        summary["results"] = [_with_arrays(json.loads(line)) for line in lines]
    return summary


def analyze(tableau: _arguments.Source, *, plugins: _arguments.Plugins = ()) -> dict[str, Any]:
    """Order and stability of a tableau, given as a dictionary, a file or a method's name."""
    analysis: dict[str, Any] = json.loads(
        _core.analyze(_arguments.as_text(tableau), _arguments.as_folders(plugins)))
    return analysis


def method(name: _arguments.Source = "auto", *, plugins: _arguments.Plugins = (),
           **keys: Any) -> type:
    """A solver class for `scipy.integrate.solve_ivp(..., method=genlin.method("iqs4"))`.

    `name` is what a recipe's `method` may be: a name, a name with options, a tableau or its file.
    Keywords are further keys of the recipe, such as `linear="sparse"` or `steps=100`.
    """
    from ._scipy import Solver  # SciPy takes a second to import, and nothing else needs it

    return type("GenlinSolver", (Solver,),
                {"recipe": {"method": name, **keys}, "plugins": _arguments.as_folders(plugins)})
