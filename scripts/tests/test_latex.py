import os
import re
import subprocess
import sys
from pathlib import Path

from conftest import CMTRP, ROOT

SMALL_STUDIES = {
    "ablation": "[[configs]]\nalgorithm = 'gvns'\ntime_limit = 0.01\nablate = true\n",
    "sweep": "[[configs]]\nalgorithm = 'gvns'\ntime_limit = 0.01\nalpha = [3, 10]\nnloop = [10, 50]\n",
}


def pages_of(document):
    """Compiles it, and returns the text of its pages. Nothing may stick out, in width or in height."""
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", document.name]
    log = subprocess.run(command, cwd=document.parent, stdout=subprocess.PIPE, errors="replace")
    assert log.returncode == 0, log.stdout[-2000:]
    assert not re.findall("Overfull.*|Float too large.*", log.stdout)
    return subprocess.check_output(["pdftotext", "-layout", document.with_suffix(".pdf"), "-"], text=True)


def in_a_plain_article(folder):
    parts = sorted(path.relative_to(folder).as_posix() for path in folder.glob("*/*.tex"))
    body = "".join(f"\\noindent\\input{{{part}}}\\clearpage\n" for part in parts)
    head = "\\documentclass{article}\\usepackage{booktabs,pgfplots}\\begin{document}\n"
    (folder / "plain.tex").write_text(head + body + "\\end{document}\n")
    return parts, pages_of(folder / "plain.tex")


def test_the_page_on_your_own_solver_ends_in_a_pdf(cmtrp, monkeypatch):
    page = (ROOT / "docs/own-solver.md").read_text()
    for name, content in re.findall(r"```(?:python|toml)\n# (\S+)\n(.*?)```", page, re.DOTALL):
        Path(name).write_text(content)
    assert len(Path("greedy.py").read_text().splitlines()) <= 30
    monkeypatch.setenv("PATH", f"{Path(CMTRP).parent}:{Path(sys.executable).parent}:{os.environ['PATH']}")
    subprocess.run(["bash", "-euc", "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))], check=True)
    text = pages_of(Path("out/report.tex"))
    assert "greedy width=2" in text and "anneal is better" in " ".join(text.split())
    assert 'failures="0"' in Path("regress.xml").read_text()


def test_a_sweep_with_awkward_names_compiles(cmtrp, experiment):
    Path("made/plain.vrp").rename("made/Ω_50% #1 {é} $ß^~.vrp")
    Path("e.toml").write_text(Path("e.toml").read_text() + "name = 'α–ρ search'\n")
    cmtrp("run", "e.toml", "--out", "out")
    cmtrp("report", "out")
    parts, text = in_a_plain_article(Path("out"))
    assert {"tables/results.tex", "figures/convergence.tex", "figures/sweep-gap-alpha-nloop.tex"} <= set(parts)
    assert "α" in text and "50% #1" in text
    pages_of(Path("out/report.tex"))


def test_a_table_of_196_rows_is_whole(cmtrp):
    Path("made").mkdir()
    for number in range(196):
        Path(f"made/row-{number}-end.csv").write_text(f"x,y\n0,0\n{1000 + number},7\n5,{number}\n")
    configs = "[[configs]]\nalgorithm = 'anneal'\niterations = [10, 20]\n[[configs]]\nalgorithm = 'gvns'\nnloop = 1\n"
    Path("e.toml").write_text("runs = 2\n[[instances]]\nfiles = 'made/*.csv'\nvehicles = 1\n" + configs)
    cmtrp("run", "e.toml", "--out", "out")
    cmtrp("report", "out", "--maps", "0")
    assert len(set(re.findall(r"row-\d+-end", in_a_plain_article(Path("out"))[1]))) == 196


def test_the_papers_tables_compile(tmp_path):
    for path in (ROOT / "results/tables").glob("*.tex"):
        (tmp_path / "ten").mkdir(exist_ok=True)
        (tmp_path / "ten" / path.name).write_bytes(path.read_bytes())
    assert "CMT12" in pages_of(tmp_path / "ten/tables.tex")
    (tmp_path / "ten/tables.tex").unlink()
    assert len(in_a_plain_article(tmp_path)[0]) == 10


def page_count(text):
    return text.count("\f")


def test_the_article_compiles_from_fresh_records(cmtrp):
    cmtrp("tables", "--runs", "2", "--starts", "1", "--out", "r/tables")
    cmtrp("tables", "--readings", "--runs", "1", "--starts", "1", "--out", "r/readings")
    cmtrp("tables", "--starts-study", "--runs", "50", "--starts", "1", "--out", "r/starts")
    for study in ("ablation", "sweep"):
        Path(f"{study}.toml").write_text(SMALL_STUDIES[study] + "[[instances]]\nbenchmarks = 'P-n5*'\n")
        cmtrp("run", f"{study}.toml", "--out", f"r/{study}/records")
    cmtrp("tables", "--article", "--out", "r/paper")
    text = pages_of(Path("r/paper/article.tex"))
    assert page_count(text) <= 16
    # In the PDF, a table may float into the middle of a sentence.
    source = " ".join(Path("r/paper/article.tex").read_text().split())
    for sentence in ("we ran 11 readings", "dealt them into disjoint", "left out one part", "3 other combinations"):
        assert sentence in source
    assert len(set(re.findall(r"\S+-sub\d\d-\d", pages_of(Path("r/paper/supplement.tex"))))) == 150


def test_the_sweeps_report_is_short(tmp_path):
    (tmp_path / "report.tex").write_bytes((ROOT / "results/sweep/report.tex").read_bytes())
    assert page_count(pages_of(tmp_path / "report.tex")) <= 8
