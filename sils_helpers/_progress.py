"""Progress that suits its audience: a bar for a person, rare lines for a log, nothing under papermill."""

import contextlib
import os
import sys
import time
from pathlib import Path
from typing import Any

DELAY = 2.0
LOG_EVERY = 5.0


def kernel() -> Any:
    """The Jupyter kernel we are running in, or None."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return getattr(shell, "kernel", None)


def live_notebook() -> bool:
    """Whether a person is at the other end. Papermill and nbconvert forbid input; JupyterLab allows it."""
    running = kernel()
    return running is not None and bool(running.get_parent().get("content", {}).get("allow_stdin"))


class Progress:
    """Stays silent for work that ends within a moment."""

    def __init__(self, title: str, total: float, enabled: bool = True) -> None:
        self.title, self.total, self.due = title, total, time.perf_counter() + LOG_EVERY
        self.bar: Any = None
        self.logs = enabled and kernel() is None and not sys.stderr.isatty()
        self.relay = os.environ.get("SILS_PROGRESS_FILE") if enabled else None  # read by `sils reproduce`
        if enabled and (live_notebook() or sys.stderr.isatty()):
            from tqdm import tqdm

            form = "{desc} {percentage:3.0f}%|{bar:20}| {elapsed}{postfix}"
            stream, total = sys.stdout if live_notebook() else sys.stderr, min(total, 1e18)
            self.bar = tqdm(desc=title, total=total, delay=DELAY, leave=False, file=stream, bar_format=form)

    def show(self, done: float, note: str) -> None:
        if self.bar is not None:
            self.bar.set_postfix_str(note, refresh=False)
            self.bar.update(min(done, self.total) - self.bar.n)
        elif time.perf_counter() > self.due:
            self.due = time.perf_counter() + LOG_EVERY
            if self.logs:
                print(f"{self.title}: {note}", file=sys.stderr, flush=True)
            elif self.relay:
                with contextlib.suppress(OSError):
                    Path(self.relay).write_text(f"{self.title}: {note}", encoding="utf-8")

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self.bar is not None:
            self.bar.close()
