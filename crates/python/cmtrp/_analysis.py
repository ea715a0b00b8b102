"""Comparisons, reports, regression checks and the paper's tables."""

from __future__ import annotations

import html
import json
import os
import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._errors import as_path, optional
from ._experiments import as_folders, from_csv
from ._progress import Callback, hook
from ._studies import Experiment, opened

if TYPE_CHECKING:
    from pandas import DataFrame

File = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True, repr=False)
class _Printed:
    text: str
    """What the command prints."""

    def __repr__(self) -> str:
        return self.text.rstrip()


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(_Printed):
    """Which configurations differ. Each instance counts once, with the mean of its runs."""

    json: dict[str, Any]
    """What `cmtrp compare --json` prints."""

    @property
    def pairs(self) -> DataFrame:
        """A row for each pair `a` and `b`: a's `wins`, `ties` and `losses`, its `mean_difference` in percent with `low`
        and `high`, Wilcoxon's `p` and `p_holm`, and the `verdict`."""

        def row(pair: dict[str, Any]) -> dict[str, Any]:
            low, high = pair["interval"] or (None, None)
            names = ("a", "b", "instances", "wins", "ties", "losses", "unsolved", "mean_difference")
            tests = {"low": low, "high": high, "p": (pair["wilcoxon"] or {}).get("p"), "p_holm": pair["p_holm"]}
            return {**{name: pair[name] for name in names}, **tests, "verdict": pair["verdict"]}

        frame: DataFrame = optional("pandas", "pairs").DataFrame(map(row, self.json["pairs"]))
        return frame

    @property
    def ranks(self) -> DataFrame:
        """Each `config` with its `mean_rank`, for more than two."""
        rows = (self.json["friedman"] or {}).get("mean_ranks", [])
        frame: DataFrame = optional("pandas", "ranks").DataFrame(rows, columns=["config", "mean_rank"])
        return frame

    def to_frame(self) -> DataFrame:
        """The same as `pairs`."""
        return self.pairs

    def _repr_html_(self) -> str:
        try:
            return self.pairs.to_html(index=False, float_format="{:.3g}".format, na_rep="")
        except ImportError:
            return f"<pre>{html.escape(self.text)}</pre>"


def compare(*folders: File, against: str | None = None, best_known: File | None = None) -> Comparison:
    """Says which configurations in `folders` differ, as `cmtrp compare` does.

    Args:
        folders: Each was the `out` of a `run`.
        against: Tests each configuration against this one only.
        best_known: A CSV file with the columns `instance` and `value`.
    """
    options = {"against": against, "best_known": best_known and as_path("best_known", best_known)}
    text, fields = _native.compare(as_folders("compare", folders), options, hook())
    return Comparison(text=text, json=json.loads(fields))


@dataclass(frozen=True, kw_only=True)
class Report:
    """A folder of tables and figures. In a notebook, it shows as its page. As a path, it is the page's."""

    path: Path
    """Of `report.html`. `report.tex`, `tables/` and `figures/` lie beside it."""

    @property
    def figures(self) -> dict[str, Path]:
        """Each SVG file by its name. The same for LaTeX lies beside it."""
        return {path.stem: path for path in sorted(self.path.with_name("figures").glob("*.svg"))}

    @property
    def tables(self) -> dict[str, DataFrame]:
        """Each table by its name."""
        return _tables(self.path.with_name("tables"))

    def pdf(self) -> Path:
        """Compiles `report.tex` with pdflatex, and returns the PDF's path."""
        return _compiled(self.path.with_suffix(".tex"))

    def __fspath__(self) -> str:
        return os.fspath(self.path)

    def _repr_html_(self) -> str:
        page = html.escape(self.path.read_text(encoding="utf-8"))
        return f'<iframe srcdoc="{page}" style="width: 100%; height: 40em; border: 0"></iframe>'


def report(
    *folders: File,
    out: File | None = None,
    against: str | None = None,
    best_known: File | None = None,
    target_gap: float = 1,
    maps: int = 6,
) -> Report:
    """Writes tables and figures as a page and as LaTeX, as `cmtrp report` does.

    Args:
        folders: Each was the `out` of a `run`.
        out: The default is the first of them.
        against: As for `compare`.
        best_known: As for `compare`.
        target_gap: The gap, in percent, that counts as reaching the target.
        maps: How many route maps to draw.
    """
    paths, values = as_folders("report", folders), best_known and as_path("best_known", best_known)
    options = {"against": against, "best_known": values, "target_gap": target_gap, "maps": maps}
    return Report(path=_native.report(paths, paths[0] if out is None else as_path("out", out), options, hook()))


@dataclass(frozen=True, kw_only=True, repr=False)
class Regression(_Printed):
    """What has moved since a baseline. It is true if the costs are no worse."""

    regressions: int
    """How many checks failed."""
    markdown: str
    junit: str
    """The outcome as JUnit XML."""
    _csv: str = field(default="")

    @property
    def passed(self) -> bool:
        """Whether no check failed."""
        return self.regressions == 0

    def to_frame(self) -> DataFrame:
        """A row for all that has moved."""
        return from_csv(self._csv, "to_frame")

    def __bool__(self) -> bool:
        return self.passed

    def _repr_markdown_(self) -> str:
        return self.markdown


def regress(
    experiment: Experiment,
    baseline: File,
    *,
    update: bool = False,
    statistical: bool = False,
    threads: int | None = None,
    progress: Callback | None = None,
) -> Regression:
    """Runs an experiment, and says whether its costs are worse than stored, as `cmtrp regress` does.

    Args:
        experiment: As for `run`.
        baseline: The CSV file of stored costs.
        update: Stores today's costs in place of checking them.
        statistical: Fails only if the costs are worse by a test over instances and runs, at 1%.
        threads: The default is one for each core.
        progress: Called with a `Progress` as jobs end.
    """
    with opened(experiment) as (file, inline):
        options = {"update": update, "statistical": statistical, "threads": threads, "inline": inline}
        found = _native.regress(file, as_path("baseline", baseline), _native.__file__, options, hook(progress))
    return Regression(regressions=found[0], text=found[1], _csv=found[2], markdown=found[3], junit=found[4])


@dataclass(frozen=True, kw_only=True, repr=False)
class Tables(_Printed):
    """The paper's tables, computed afresh."""

    folder: Path
    synthetic: bool
    """Whether made-up instances stand for the public ones, which could not be downloaded."""

    @property
    def tables(self) -> dict[str, DataFrame]:
        """By name: `table_01` to `table_10`, `claims`, `errata` and `comparison`."""
        return _tables(self.folder)

    def pdf(self) -> Path:
        """Compiles the replication report with pdflatex, and returns the PDF's path."""
        return _compiled(self.folder / "tables.tex")

    def _repr_markdown_(self) -> str:
        return (self.folder / "README.md").read_text(encoding="utf-8")


def tables(
    out: File | None = None,
    *,
    paper: File | None = None,
    algorithm: Literal["gvns", "anneal"] | None = None,
    runs: int | None = None,
    starts: int | None = None,
    readings: bool = False,
    starts_study: bool = False,
    article: bool = False,
    from_records: bool = False,
    threads: int | None = None,
    progress: Callback | None = None,
) -> Tables:
    """Computes a paper's tables, by default Nguyen and Ban's. Each keyword is a flag of `cmtrp tables`."""
    options = {
        "paper": paper and as_path("paper", paper),
        "algorithm": algorithm,
        "out": out and as_path("out", out),
        "runs": runs,
        "starts": starts,
        "readings": readings,
        "starts_study": starts_study,
        "article": article,
        "from_records": from_records,
        "threads": threads,
    }
    folder, text, synthetic = _native.tables(_native.__file__, options, hook(progress))
    return Tables(text=text, folder=folder, synthetic=synthetic)


def _tables(folder: Path) -> dict[str, DataFrame]:
    return {path.stem: from_csv(path.read_text(encoding="utf-8"), "tables") for path in sorted(folder.glob("*.csv"))}


def _compiled(source: Path) -> Path:
    if shutil.which("pdflatex") is None:
        raise FileNotFoundError("a PDF needs pdflatex, with the packages booktabs and pgfplots")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", source.name]
    if subprocess.run(command, cwd=source.parent, stdin=subprocess.DEVNULL, capture_output=True).returncode:
        raise RuntimeError(f"pdflatex failed; see {source.with_suffix('.log')}")
    return source.with_suffix(".pdf")
