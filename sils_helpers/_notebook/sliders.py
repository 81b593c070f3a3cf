"""Sliders that redraw a figure, with a still picture for when nobody can move them."""

import base64
import html
import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from threadpoolctl import threadpool_limits

from .._plots.instances import solution
from .._plots.style import SCREEN_DPI, png, title_of
from .._progress import kernel, live_notebook
from .._recovery.verdict import recovers
from .._relaxation.methods import solve_sdp
from ..models import Instance
from .markup import FRAMES, image

# Both limits keep a redraw within about a second.
SDP_SECONDS = 0.25
VERDICT_ITERATIONS = 200
STEP = "this.parentNode.querySelectorAll('div').forEach((frame, k) => frame.hidden = k != this.value)"


def _picture(draw: Callable[..., Figure], values: dict[str, Any], compact: bool = True) -> tuple[bytes, str]:
    with threadpool_limits(1):
        figure = draw(**values)
    plt.close(figure)
    return png(figure, SCREEN_DPI, compact), title_of(figure)


def sliders(draw: Callable[..., Figure], **controls: tuple[Any, Sequence[Any]]) -> None:
    """A slider for each argument of `draw`. Where nobody can move them, the first picture is shown.

    Parameters
    ----------
    draw : callable
        It takes the controls as keywords, and returns a Figure.
    **controls : tuple
        Each is given as `name=(first value, all values)`. The values are numbers.
    """
    _show(draw, controls, {})


def frames(draw: Callable[..., Figure], name: str, first: float, values: Sequence[float]) -> None:
    """One slider, as in `sliders`, whose pictures are kept so that it also works in the book.

    Parameters
    ----------
    draw : callable
        It takes the keyword `name`, and returns a Figure.
    name : str
        That keyword, which also labels the slider.
    first : float
        The value shown at first.
    values : sequence of float
        The slider's values. Each costs one picture in the saved notebook.
    """
    ordered, shown = sorted({first, *values}), []
    for value in [] if live_notebook() else ordered:
        content, title = _picture(draw, {name: value})
        picture = image(base64.b64encode(content).decode(), title)
        label = html.escape(f"{name} = {value:.4g}")
        shown.append(f"<div{' hidden' * bool(value != first)}>{label}<br>{picture}</div>")
    limits = f'max="{len(ordered) - 1}" value="{ordered.index(first)}" aria-label="{html.escape(name)}"'
    bar = f'<input type="range" {limits} autocomplete="off" oninput="{STEP}">'
    _show(draw, {name: (first, values)}, {FRAMES: f'<div class="frames">{bar}{"".join(shown)}</div>'})


def _show(draw: Callable[..., Figure], controls: dict[str, Any], for_book: dict[str, str]) -> None:
    content, title = _picture(draw, {name: first for name, (first, _) in controls.items()})
    still = {"image/png": base64.b64encode(content).decode()}  # outlives the kernel
    if not live_notebook():
        if kernel() is not None:
            display(still | for_book, metadata={"image/png": {"alt": title}}, raw=True)
        return
    import ipywidgets as widgets

    view, label = widgets.Image(value=content, format="png"), widgets.Label("Move a slider.")

    def redraw(change: object) -> None:
        began = time.perf_counter()
        view.value, _ = _picture(draw, {bar.description: bar.value for bar in bars}, compact=False)
        label.value = f"Redrawn in {time.perf_counter() - began:.2f} s."

    bars = []
    for name, (first, values) in controls.items():
        options = [(f"{value:.4g}", value) for value in sorted({first, *values})]
        bar = widgets.SelectionSlider(options=options, value=first, description=name, continuous_update=False)
        bar.observe(redraw, "value")
        bars.append(bar)
    box = widgets.VBox([widgets.HBox(bars, layout={"flex_flow": "wrap"}), view, label])
    display(box._repr_mimebundle_() | still, raw=True)


def explore(model: Callable[..., Instance], n: int, d: int, sigma: int, noise: float, seed: int = 0) -> None:
    """Sliders for n, sigma, noise and seed over `model`, which redraw W, its estimate and the verdict.

    Parameters
    ----------
    model : callable
        `model(n, d, sigma, noise, seed)` returns an `Instance`, as `models.model3` does.
    n : int
        The first number of rows. Its slider runs to 10n, or to 100 if that is more.
    d : int
        The number of columns, which has no slider.
    sigma : int
        The first number of non-zeros. Its slider runs to 8, or to d if that is less.
    noise : float
        The noise's first standard deviation. Its slider runs from 0 to 3.
    seed : int, default=0
        The first seed. Its slider runs from 0 to 50.
    """

    def draw(n: int, sigma: int, noise: float, seed: int) -> Figure:
        instance = model(n, d, sigma, noise, seed)
        problem, w = instance.problem(), np.append(1, instance.x)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "the SDP did not converge")  # the title says so
            outcome = recovers(problem, instance.x, max_iterations=VERDICT_ITERATIONS).outcome
            relaxation = None if outcome == "yes" else solve_sdp(problem, tol=1e-3, time_limit=SDP_SECONDS)
        title = f"n = {n}, σ = {sigma}, noise {noise:g}, seed {seed}. Recovered: {outcome}"
        if relaxation is not None and relaxation.status != "optimal":
            title += " (W has not converged)"
        return solution(np.outer(w, w) if relaxation is None else relaxation.matrix(), instance.x, title)

    sizes = {"n": (n, range(1, max(10 * n, 100) + 1)), "sigma": (sigma, range(1, min(d, 8) + 1))}
    sliders(draw, **sizes, noise=(noise, [k / 10 for k in range(31)]), seed=(seed, range(51)))
