import doctest
import inspect
import re
import shlex
import shutil

import pytest

import goalprog
from goalprog.cli import main
from tests.conftest import ROOT

PAGES = [*ROOT.glob("*.md"), *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def commands_on(page):
    return [shlex.split(line) for block in blocks(page, "sh") for line in block.splitlines()]


@pytest.fixture
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "docs/garden.xlsx", tmp_path)
    for name, page in (("shop.csv", "data.md"), ("targets.csv", "workshop.md"), ("range.csv", "import.md")):
        (tmp_path / name).write_text(blocks(ROOT / "docs" / page, "csv")[0])
    (tmp_path / "week").mkdir()
    week = blocks(ROOT / "docs/orders.md", "csv")
    for name, table in zip(("products", "operations", "changeovers", "orders"), week, strict=True):
        (tmp_path / "week" / f"{name}.csv").write_text(table)


def test_the_table_is_the_template():
    template = (ROOT / "goalprog/examples/template.csv").read_text("utf-8")
    assert blocks(ROOT / "docs/data.md", "csv")[0] == template


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name
)
def test_the_python_examples_run(page, tables):
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted and not failed


@pytest.mark.parametrize(
    "name",
    [
        "tutorial.md",
        "targets.md",
        "import.md",
        "dates.md",
        "python.md",
        "what-if.md",
        "workshop.md",
        "orders.md",
    ],
)
def test_the_commands_run_and_print_what_is_quoted(name, tables, capsys, by_effort):
    page = ROOT / "docs" / name
    commands = commands_on(page)
    assert commands and [main(words[1:]) for words in commands] == [0] * len(commands)
    printed = "".join(capsys.readouterr())
    assert [
        quote for quote in re.findall(r"(?m)^> (.*)", page.read_text("utf-8")) if quote not in printed
    ] == []


@pytest.mark.parametrize(
    "name", ["read_shop", "import_shop", "solve", "frontier", "compromise", "sweep", "build_model"]
)
def test_a_public_function_documents_every_argument_and_its_example_runs(name, tables):
    function = getattr(goalprog, name)
    headings = re.findall(r"(?m)^\w[\w, ]*", inspect.getdoc(function).partition("Parameters")[2])
    assert set(inspect.signature(function).parameters) <= set(re.findall(r"\w+", " ".join(headings)))
    [example] = doctest.DocTestFinder().find(function, globs=dict(vars(goalprog)))
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def test_every_flag_is_documented(capsys):
    for verb in ("", "import", "sheets", "model", "solve", "frontier", "compromise", "sweep", "report"):
        with pytest.raises(SystemExit):
            main([*verb.split(), "--help"])
    flags = set(re.findall(r"--[a-z-]+[a-z]", capsys.readouterr().out)) - {"--help"}
    reference = (ROOT / "docs/reference.md").read_text("utf-8")
    assert len(flags) > 20 and [flag for flag in flags if flag not in reference] == []


def test_links_lead_somewhere():
    links = [
        (page, link) for page in PAGES for link in re.findall(r"]\(([^)#:]+)[)#]", page.read_text("utf-8"))
    ]
    assert links and [link for page, link in links if not (page.parent / link).exists()] == []
