"""The examples of the docs, with what they are said to print."""

import doctest
import re
from pathlib import Path

import signings

ROOT = Path(__file__).parents[2]


def blocks(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(r"^```pycon\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def test_the_manual():
    text = "\n".join(
        [signings.__doc__, *blocks("README.md"), *blocks("docs/python.md")]
    )
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    failed, attempted = runner.run(examples)
    assert failed == 0 and attempted > 20


def test_every_function_is_in_the_manual():
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    functions = [name for name in signings.__all__ if name[0].islower()]
    assert [name for name in functions if f"`{name}(" not in text] == []
