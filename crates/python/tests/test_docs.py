import doctest
import re
from pathlib import Path

import pytest

import cmtrp


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_a_page_run_and_print_what_they_say(root, page, capsys):
    """A comment after `print(...)` is its output, and a TOML block is the file that its first line names."""
    text = (root / page).read_text(encoding="utf-8").replace("data/examples/", "")
    for name, content in re.findall(r"```toml\n# (\S+)\n(.*?)```", text, re.DOTALL):
        Path(name).write_text(content)
    program = "".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL))
    exec(program, {})
    promised = re.findall(r"^print\(.*\)  # (.*)", program, re.MULTILINE)
    assert promised and [line for line in capsys.readouterr().out.splitlines() if line in promised] == promised


def test_the_docstrings_hold():
    assert doctest.testmod(cmtrp) == (0, 4)
    assert all(getattr(cmtrp, name).__doc__ for name in cmtrp.__all__)
