"""Our trials laid out beside the paper's tables. tables/table_01_summary explains the methods and scores.

`METHODS` is a dict from each code in the trials' `method` column to the name that is shown.
"""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from .datasets import printed_table

__all__ = ["METHODS", "beside_paper", "by_instance", "each_run", "first_rows", "page", "planted_summary"]

METHODS = {"alg1": "Algorithm 1", "sbqp": "SBQP", "mio": "MIO", "solve": "solve"}
_HEADINGS = {
    "n": ("", "n"),
    "obj_zstar": ("z*", "objective"),
    "sbqp_obj": ("SBQP", "objective"),
    "sbqp_time": ("SBQP", "s"),
    "sbqp_mipgap": ("SBQP", "gap"),
    "mio_obj": ("MIO", "objective"),
    "mio_time": ("MIO", "s"),
    "mio_mipgap": ("MIO", "gap"),
    "sdp_obj": ("SDP", "value"),
    "sdp_time": ("SDP", "s"),
    "alg1_mean": ("Algorithm 1", "mean"),
    "alg1_best": ("Algorithm 1", "best"),
    "alg1_time": ("Algorithm 1", "s"),
    "solve_obj": ("solve (not in the paper)", "objective"),
    "solve_bound": ("solve (not in the paper)", "bound"),
    "solve_time": ("solve (not in the paper)", "s"),
}


def _keys(results: pd.DataFrame) -> list[str]:
    return [key for key in ("family", "d", "sigma", "instance") if key in results]


def first_rows(results: pd.DataFrame) -> pd.DataFrame:
    """One trial for each instance and method, leaving out the paper's second rows.

    Parameters
    ----------
    results : DataFrame
        Trials from `synthetic_rows`, `real_data_rows` or `bqp_rows`.

    Returns
    -------
    DataFrame
        The first of each instance's rows for each method.
    """
    return results.drop_duplicates([*_keys(results), "method"])


def by_instance(results: pd.DataFrame, value: str = "objective") -> pd.DataFrame:
    """`value` in the first rows, with a column for each method (NaN if left out) and, if known, z*.

    Parameters
    ----------
    results : DataFrame
        Trials from `synthetic_rows`, `real_data_rows` or `bqp_rows`.
    value : str, default="objective"
        The column to spread out.

    Returns
    -------
    DataFrame
        A row for each instance, and a column for each key of `METHODS`. Only "objective" adds `zstar`.
    """
    rows = first_rows(results)
    wide = rows.pivot(index=_keys(rows), columns="method", values=value).reindex(columns=[*METHODS])
    if value == "objective" and "obj_zstar" in rows:
        wide["zstar"] = rows.groupby(_keys(rows)).obj_zstar.first()
    return wide


def planted_summary(results: pd.DataFrame, number: int) -> pd.DataFrame:
    """Algorithm 1's rows of Table `number` (2..7), where a live row replaces a stored one of its instance.

    Parameters
    ----------
    results : DataFrame
        Trials from `synthetic_rows` or `real_data_rows`, perhaps through `Run.with_stored`.
    number : int
        The paper's table that they repeat.

    Returns
    -------
    DataFrame
        Each row gains the objectives `solve`, `sbqp` and `mio`, which are NaN for a program that did not
        run; `proven` and `solve_seconds`; and the printed row of its size and steps, as `paper_...`.
    """
    keys = [*_keys(results), "instance_key"]
    rows = results.assign(instance_key=results.obj_zstar.map("{:.6g}".format))  # it differs with the seed
    ours = rows[rows.method == "alg1"].drop_duplicates([*keys, "steps"], keep="last")
    for method in ("sbqp", "mio", "solve"):
        ran = rows[(rows.method == method) & (rows.status != "not_run")]
        best = ran.sort_values("objective", kind="stable").drop_duplicates(keys).set_index(keys)
        ours = ours.join(best.objective.rename(method), on=keys)
    ours = ours.join(best[["status", "seconds"]].add_prefix("solve_"), on=keys)
    size = ["d", "sigma", "steps", "stand_in"]
    printed = printed_table(number).rename(columns={"cgal_iterations": "steps"}).assign(stand_in=False)
    ours = ours.join(printed.drop_duplicates(size).set_index(size).add_prefix("paper_"), on=size)
    ours = ours.assign(proven=ours.solve_status == "optimal").drop(columns="instance_key")
    return ours.sort_values(size, kind="stable", ignore_index=True)


def each_run(summary: Callable[..., pd.DataFrame], results: pd.DataFrame, *arguments: int) -> pd.DataFrame:
    """`summary(rows, *arguments)` of the stored rows of `Run.with_stored`, and then of the live ones.

    Parameters
    ----------
    summary : callable
        Such as `planted_summary` or `experiments.bqp_summary`.
    results : DataFrame
        Trials with a `stored` column.
    *arguments : int
        Passed on to `summary`, such as the table's number.

    Returns
    -------
    DataFrame
        The summaries, one below the other.
    """
    runs = results.groupby("stored", sort=False)
    return pd.concat([summary(rows, *arguments) for _, rows in runs], ignore_index=True)


def page(rows: pd.DataFrame, headings: Mapping[str, str], decimals: int = 2) -> pd.DataFrame:
    """The columns named in `headings`, as text, after one that says which run a row is from.

    Parameters
    ----------
    rows : DataFrame
        A summary. Without a `stored` column, every row counts as live.
    headings : mapping of str to str
        Each column to show, and its heading. A heading such as "ours/best" sits under the group "ours".
    decimals : int, default=2
        The decimal places in a column of floats.

    Returns
    -------
    DataFrame
        Text for `Run.show`, under two levels of headings. A column with nothing in it is left out.
    """
    stored = rows.get("stored", pd.Series(False, rows.index))
    table = pd.DataFrame({("", "run"): np.where(stored, "stored", "live")})
    for name, heading in headings.items():
        values, (group, _, label) = rows[name].reset_index(drop=True), heading.rpartition("/")
        if values.notna().any():
            form = f"{{:z,.{decimals}f}}" if values.dtype.kind == "f" else "{}"
            table[group, label] = values.map(form.format, na_action="ignore").fillna("–")
    return table


def beside_paper(results: pd.DataFrame, number: int) -> pd.DataFrame:
    """Table `number` (2..13) as text. A * marks a time from the cache; stand-ins get no printed rows.

    Parameters
    ----------
    results : DataFrame
        Trials from `synthetic_rows`, `real_data_rows` or `bqp_rows`.
    number : int
        The paper's table that they repeat.

    Returns
    -------
    DataFrame
        For each instance, our rows and then the printed ones, in the printed table's units.
    """
    printed = printed_table(number)
    unit, stand_in = printed.get("obj_unit", [1])[0], results.stand_in.any()
    keys = [key for key in _keys(results) if key != "family"]
    labels, rows = [], []
    for where, trials in results.groupby(keys):
        for cells, steps in _our_rows(trials, unit):
            labels.append((*where, "stand-in" if stand_in else "ours", steps))
            rows.append(cells)
        for row in [] if stand_in else printed[(printed[keys] == list(where)).all(axis=1)].to_dict("records"):
            labels.append((*where, "paper", row.get("cgal_iterations", "")))
            rows.append({name: _printed_cell(name, value) for name, value in row.items()})
    shown = [name for name in _HEADINGS if name in printed or name.startswith("solve")]
    levels = [*(key.replace("sigma", "σ") for key in keys), "", "steps"]
    table = (
        pd.DataFrame(rows, pd.MultiIndex.from_tuples(labels, names=levels)).reindex(columns=shown).fillna("")
    )
    table.columns = pd.MultiIndex.from_tuples([_HEADINGS[name] for name in shown])
    return table if "cgal_iterations" in printed else table.droplevel("steps")


def _printed_cell(name: str, value: object) -> str:
    if isinstance(value, str) or name == "n" or name.endswith(("time", "mipgap")):
        return value.replace(" ", "") if isinstance(value, str) else f"{value:g}"
    return f"{value:.2f}"


def _our_rows(trials: pd.DataFrame, unit: float) -> list[tuple[dict[str, str], object]]:
    """The k-th row takes each method's k-th trial, or its last."""
    groups = [list(part.itertuples()) for _, part in trials.groupby("method")]
    rows: list[tuple[dict[str, str], object]] = []
    for k in range(max(map(len, groups))):
        cells, steps = {}, ""
        for trial in (group[min(k, len(group) - 1)] for group in groups):
            name, value = trial.method, f"{trial.objective / unit:.2f}"
            cells[f"{name}_time"] = f"{trial.seconds:.{2 if trial.seconds < 1 else 1}f}" + "*" * trial.cached
            if name == "alg1":
                steps = trial.steps
                cells |= {"alg1_best": value, "alg1_mean": f"{trial.mean / unit:.2f}"}
                unconverged = not steps and trial.status != "optimal"
                cells["sdp_obj"] = f"{trial.sdp_value:.2f}" + " (unconverged)" * unconverged
                cells["sdp_time"] = f"{trial.sdp_seconds:.2f}" + "*" * trial.cached
            elif name == "solve":
                bound = "proven" if trial.status == "optimal" else f"{trial.bound / unit:.2f}"
                cells |= {"solve_obj": value, "solve_bound": bound}
            elif trial.status == "not_run":
                warm = {"mio_obj": value, "mio_mipgap": "warm start"}
                cells |= {"sbqp_obj": "not run", "sbqp_time": ""} if name == "sbqp" else warm
            else:
                gap = (trial.objective - trial.bound) / max(abs(trial.objective), 1e-10)
                cells |= {f"{name}_obj": value, f"{name}_mipgap": f"{gap:.1%}" if gap < 10 else ">1000%"}
            if not np.isnan(getattr(trial, "obj_zstar", np.nan)):
                cells |= {"n": str(trial.n), "obj_zstar": f"{trial.obj_zstar / unit:.2f}"}
        rows.append((cells, steps))
    return rows
