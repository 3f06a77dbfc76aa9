"""What the command leaves behind, and what it says, when a disk is full or memory is limited."""

import os
import stat
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import pytest

from goalprog.app.hosting import vega_bundle
from goalprog.cli import commands, dispatch, inputs, main
from goalprog.cli.output import write_folder, write_output
from goalprog.presentation.charts import renderer
from goalprog.presentation.floor import files as floor_files
from models import caches
from models.errors import GoalprogError, InputError
from tests.conftest import KUCHTA, ROOT
from tests.reference.detailed.books import order_book

resource = pytest.importorskip("resource", reason="Windows has no limits on a process.")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="It needs /dev/full or Linux's limits.")

TARGETS = ["--income", "220000", "--makespan", "100000"]
ROOM = 20
TOO_LONG = b"x" * (ROOM + 1)


@contextmanager
def little_room():
    """Inside the block no file can grow past ROOM bytes."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    was_off, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    resource.setrlimit(resource.RLIMIT_FSIZE, (ROOM, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        sys.dont_write_bytecode = was_off


def in_shell(script, *words):
    """Run a shell script in which "$@" is the command."""
    # Without -B, a limit on files would leave stumps in Python's own cache of compiled modules.
    command = ["sh", "-c", script, "sh", sys.executable, "-B", "-u", "-m", "goalprog", *map(str, words)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("command", "name"),
    [
        *(("import", name) for name in ("keep.csv", "keep.json", "keep.xlsx")),
        *(("sheets", name) for name in ("keep.csv", "keep.html")),
        ("model", "keep.lp"),
    ],
)
def test_a_failed_write_keeps_the_old_file(command, name, tmp_path, capsys):
    (tmp_path / name).write_bytes(b"old")
    targets = [] if command == "import" else TARGETS
    with little_room():
        code = main([command, str(KUCHTA), *targets, "--output", str(tmp_path / name)])
    assert code == 2
    assert "File too large" in capsys.readouterr().err
    assert contents(tmp_path) == {name: b"old"}


def test_a_folder_gets_all_its_tables_or_none(tmp_path):
    files = {"products.csv": b"new", "orders.csv": TOO_LONG}
    (tmp_path / "products.csv").write_bytes(b"old")
    for folder in (tmp_path, tmp_path / "new"):
        with pytest.raises(InputError, match=r"orders\.csv: File too large"), little_room():
            write_folder(folder, files)
        assert contents(tmp_path) == {"products.csv": b"old"}


def test_a_link_and_the_permissions_outlast_a_write(tmp_path):
    file, link = tmp_path / "plant.csv", tmp_path / "link.csv"
    file.write_bytes(b"old")
    file.chmod(0o640)
    link.symlink_to(file.name)
    write_output(str(link), b"new")
    assert link.is_symlink()
    assert (file.read_bytes(), stat.S_IMODE(file.stat().st_mode)) == (b"new", 0o640)


def test_a_new_file_has_the_usual_permissions(tmp_path):
    (tmp_path / "usual").touch()
    write_output(str(tmp_path / "new"), b"new")
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode


@pytest.mark.skipif(os.geteuid() == 0, reason="The superuser may write to any file.")
def test_a_read_only_file_is_not_replaced(tmp_path):
    file = tmp_path / "plant.csv"
    file.write_bytes(b"old")
    file.chmod(0o444)
    with pytest.raises(InputError, match="Permission denied"):
        write_output(str(file), b"new")
    assert contents(tmp_path) == {"plant.csv": b"old"}


def test_a_file_with_two_names_is_written_over_or_put_back(tmp_path, capsys):
    (tmp_path / "one").write_bytes(b"the old")
    (tmp_path / "two").hardlink_to(tmp_path / "one")
    with pytest.raises(InputError, match="File too large"), little_room():
        write_output(str(tmp_path / "one"), TOO_LONG)
    assert contents(tmp_path) == {"one": b"the old", "two": b"the old"}
    write_output(str(tmp_path / "one"), b"new")
    assert contents(tmp_path) == {"one": b"new", "two": b"new"}


def test_links_in_a_circle_get_a_message(tmp_path, capsys):
    (tmp_path / "plant.csv").symlink_to("plant.csv")
    assert main(["import", str(KUCHTA), "--output", str(tmp_path / "plant.csv")]) == 2
    assert "Cannot write" in capsys.readouterr().err


def test_a_named_pipe_stays_one(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_output(str(pipe), b"new")
        assert reader.read() == b"new"
    assert pipe.is_fifo()


def test_standard_output_by_name_keeps_what_it_has(capfd):
    os.write(1, b"first, ")
    write_output("/dev/stdout", b"second")
    assert capfd.readouterr().out == "first, second"


@on_linux
@pytest.mark.parametrize("words", [["solve", KUCHTA, *TARGETS], ["import", KUCHTA], ["--help"]])
def test_a_full_standard_output_gets_a_message(words, monkeypatch, capsys):
    with Path("/dev/full").open("w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        assert main(list(map(str, words))) == 2
    assert "Cannot write the output: No space left on device." in capsys.readouterr().err


@pytest.mark.parametrize("script", ['ulimit -f 1; "$@" > "{}"', '"$@" >&-'], ids=["cut short", "closed"])
def test_output_is_never_lost_in_silence(script, tmp_path):
    plant = tmp_path / "plant.csv"
    plant.write_text("product,income,time:Saw\n" + "".join(f"P{number},5,2\n" for number in range(200)))
    process = in_shell(script.format(tmp_path / "printed.csv"), "import", plant)
    assert process.returncode == 2
    assert process.stderr.splitlines()[-1].startswith("Cannot write the output: ")


@on_linux
def test_a_report_that_cannot_be_drawn_says_so_before_it_reads_or_solves():
    process = in_shell('ulimit -v 4000000; OPENBLAS_NUM_THREADS=1 "$@"', "report", "missing.csv")
    assert process.returncode == 2
    assert process.stderr.startswith("The charts cannot be drawn under this limit on memory")
    assert process.stderr.count("\n") == 1


def test_a_chart_is_still_drawn_under_a_limit_that_leaves_room(monkeypatch):
    monkeypatch.setattr(renderer, "_is_memory_limited", lambda: True)
    svg = renderer.rendered({"data": {"values": []}, "mark": "point", "title": "Sägewerk"})
    assert ">Sägewerk</text>" in svg


def test_running_out_of_memory_gets_a_message(monkeypatch, capsys):
    monkeypatch.setitem(dispatch.COMMANDS, "solve", lambda options: bytearray(2**62))
    assert main(["solve", str(KUCHTA)]) == 1
    assert capsys.readouterr().err.startswith("There is not enough memory.")


def test_a_full_disk_leaves_no_part_of_the_charts_script(tmp_path, monkeypatch):
    monkeypatch.setattr("vl_convert.javascript_bundle", lambda snippet: TOO_LONG.decode())
    with pytest.raises(OSError, match="File too large"), little_room():
        vega_bundle._write_bundle(tmp_path / vega_bundle.FILE_NAME)
    assert contents(tmp_path) == {}


def test_the_charts_script_goes_elsewhere_if_the_cache_is_full(tmp_path, monkeypatch):
    cache = tmp_path / "cache"
    monkeypatch.setattr(caches, "cache_named", lambda name: cache)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(vega_bundle, "_provide_script", lambda folder: False)
    with pytest.raises(GoalprogError, match="Free some disk space"):
        vega_bundle._folder.__wrapped__()
    assert contents(tmp_path) == {}
    monkeypatch.setattr(vega_bundle, "_provide_script", lambda folder: folder != cache)
    assert vega_bundle._folder.__wrapped__().parent == tmp_path


@pytest.mark.parametrize(("seconds_to_write", "seconds_to_solve"), [(30, 70), (80, 20), (200, 10)])
def test_sheets_leaves_time_for_writing(seconds_to_write, seconds_to_solve, tmp_path, monkeypatch):
    # The paper's example has eight operations.
    monkeypatch.setitem(floor_files._SECONDS_FOR_AN_OPERATION, ".csv", seconds_to_write / 8)
    monkeypatch.setattr(inputs, "Deadline", lambda seconds: Mock(remaining=seconds))
    monkeypatch.setattr(commands, "solve", solve := Mock(wraps=commands.solve))
    options = ["--time-limit", "100", "--output", str(tmp_path / "sheets.csv")]
    assert main(["sheets", str(KUCHTA), *TARGETS, *options]) == 0
    assert solve.call_args.kwargs["time_limit"] == seconds_to_solve


def test_changeovers_take_as_long_to_write_as_their_operations():
    shop = order_book(10)
    without = floor_files.seconds_to_write(replace(shop, changeovers=()), ".ics")
    assert floor_files.seconds_to_write(shop, ".ics") == 2 * without > 0
