import io
import itertools
import json
import os
import re
import signal
import subprocess
import sys
import time
from dataclasses import replace
from unittest.mock import Mock

import psutil
import pytest

import goalprog
from goalprog.cli import commands as cli
from goalprog.cli import inputs, main
from goalprog.engine.search.deadline import Deadline
from goalprog.examples import EXAMPLES, example_project
from goalprog.saving.project_file import project_json
from tests.conftest import KUCHTA, ROOT
from tests.reference.shops import as_csv, plant

TARGETS = ["--income", "220000", "--makespan", "100000"]


def run(capsys, *words):
    return main(list(map(str, words))), *capsys.readouterr()


def test_solve_prints_the_answer_first(capsys):
    code, out, err = run(capsys, "solve", KUCHTA, *TARGETS)
    assert (code, err) == (0, "")
    assert out.startswith("Both targets can't be met together. The closest plan earns 186,956 (15% short)")


def test_the_json_keys_are_a_promise(capsys):
    plan = json.loads(run(capsys, "solve", KUCHTA, *TARGETS, "--json")[1])
    assert set(plan) >= {"status", "gap", "income", "makespan", "income_shortfall", "makespan_overrun"}
    assert list(plan["quantities"]) == ["P1", "P2", "P3", "P4"]
    assert set(plan["schedule"][0]) == {
        *("product", "machine", "start", "end", "setup", "unit"),
        *("lot", "amount", "step", "changeover"),
    }
    frontier = json.loads(run(capsys, "frontier", KUCHTA, "--shop", "open", "--json")[1])
    assert (frontier["status"], frontier["curve"][0][-1]) == (
        "optimal",
        pytest.approx({"income": 270_000, "makespan": 225_000}),
    )
    assert set(frontier["supported"][0]) == {"income", "makespan", "quantities", "weight_range"}
    assert set(frontier["tradeoffs"][0]) == {"income_per_time", "time_per_income"}


def test_python_and_the_command_run_a_project_the_same_way(capsys, tmp_path):
    project = replace(example_project("Kuchta's 2007 example"), shop_type="open", whole_units=True)
    (path := tmp_path / "plant.json").write_text(project_json(project))
    shop, targets = goalprog.read_shop(path), {"income": 220_000, "makespan": 90_001}
    printed = json.loads(run(capsys, "solve", path, "--income", 220_000, "--makespan", 90_001, "--json")[1])
    assert goalprog.solve(shop, **targets).quantities == printed["quantities"]
    assert all(amount == round(amount) for amount in printed["quantities"].values())
    plain = goalprog.solve(shop, **targets, shop_type="flow", whole_units=False)
    assert plain == goalprog.solve(goalprog.read_shop(KUCHTA), **targets) and plain.income < printed["income"]


def test_routes_that_are_not_followed_are_mentioned_once_by_either_door(capsys, recwarn, tmp_path):
    (path := tmp_path / "shop.csv").write_text("product,income,time:A,time:B,max,route\nP,1,1,1,5,B>A")
    assert run(capsys, "frontier", path)[2] == "The routes were left out. Add --shop job to follow them.\n"
    assert not recwarn
    with pytest.warns(UserWarning, match="Pass shop_type='job'") as warned:
        goalprog.frontier(goalprog.read_shop(path))
    assert warned[0].filename == __file__


def test_a_trivial_range_is_pointed_out_on_standard_error(capsys, tmp_path):
    (path := tmp_path / "shop.csv").write_text(
        "product,income,time:A,min,max\nP,1000,1,100,100\nQ,0.001,50,,1"
    )
    assert "range of income is only" in run(capsys, "solve", path, *TARGETS, "--scale", "range")[2]


def test_frontier_prints_the_trade_offs(capsys):
    rows = [line.split() for line in run(capsys, "frontier", KUCHTA)[1].splitlines()]
    assert ["42,434.2", "83,486.8", "0.3486", "to", "0.3575", "1.80", "0.556"] in rows


# Only a mix of the two products gives both machines just these loads.
NO_SIMPLE_PLAN = "A,1,1,2,,9\nB,1,2,1,,9\navailable,,7,8,,\nrequired,,7,8,,"


@pytest.mark.parametrize(
    ("rows", "options", "code", "message"),
    [
        ("A,1,1,1,x,", [], 2, "column E (min)"),
        ("A,1,0,0,,", [], 3, "nothing limits A"),
        ("A,1,1,1,5,9\navailable,,2,,,", [], 3, "There is no plan"),
        (NO_SIMPLE_PLAN, ["--time-limit", "0"], 1, "time allowed"),
        ("A,1,1,1,,9", ["--time-limit", "nan"], 2, "time limit must be a number"),
        ("A,1,1,1,,9", ["--shop", "batch"], 2, "Choose flow or open"),
    ],
)
def test_each_failure_has_its_exit_code(capsys, tmp_path, rows, options, code, message):
    (tmp_path / "shop.csv").write_text(f"product,income,time:A,time:B,min,max\n{rows}\n")
    for verb in (["frontier"], ["solve", *TARGETS]):
        result = run(capsys, *verb, tmp_path / "shop.csv", *options)
        assert result[:2] == (code, "") and message in result[2]


def test_without_any_time_a_simple_plan_is_still_given_and_not_called_optimal(capsys, tmp_path):
    (path := tmp_path / "shop.csv").write_text("product,income,time:A,time:B,max\nA,1,1,1,9\n")
    plan = json.loads(run(capsys, "solve", path, "--income=5", "--makespan=5", "--time-limit=0", "--json")[1])
    assert (plan["income"], plan["makespan"], plan["status"]) == (2.5, 5, "feasible")


def test_running_out_of_time_while_building_prints_one_message(capsys, caplog, monkeypatch, tmp_path):
    # Pyomo used to log an error of its own, to standard output.
    (path := tmp_path / "shop.csv").write_text(f"product,income,time:A,time:B,min,max\n{NO_SIMPLE_PLAN}\n")
    checks = itertools.count()
    monkeypatch.setattr(Deadline, "is_recalled", lambda: next(checks) > 0)
    assert run(capsys, "frontier", path) == (
        1,
        "",
        "No plan was found in the time allowed. Allow more time.\n",
    )
    assert not caplog.records


@pytest.mark.parametrize(("reading", "solving"), [(4, 16), (15, 10), (70, 10)])
def test_slow_reading_leaves_half_the_time_for_solving(capsys, monkeypatch, reading, solving):
    # A large workbook used to leave none, and the answer was "No plan was found".
    monkeypatch.setattr(inputs, "Deadline", lambda seconds: Mock(remaining=seconds - reading))
    monkeypatch.setattr(cli, "solve", solve := Mock(wraps=cli.solve))
    code, out, _ = run(capsys, "solve", KUCHTA, *TARGETS, "--time-limit=20")
    assert (code, solve.call_args.kwargs["time_limit"]) == (0, solving) and "earns 186,956" in out


@pytest.mark.parametrize("name", [name for name in EXAMPLES if EXAMPLES[name].path.is_file()])
def test_each_example_opens_on_a_trade_off(capsys, name):
    targets = example_project(name).targets
    _, out, _ = run(
        capsys, "solve", EXAMPLES[name].path, "--income", targets.income, "--makespan", targets.makespan
    )
    assert out.startswith("Both targets can't be met together.")


def test_a_project_file_sets_the_defaults(capsys, tmp_path):
    project = replace(example_project("Kuchta's 2007 example"), shop_type="open")
    (path := tmp_path / "kuchta.json").write_text(project_json(project), "utf-8")
    assert (
        "earns 205,714 (6.5% short) in 90,000 time units"
        in run(
            capsys, "solve", path, "--makespan", 90_000, "--method", "lexicographic", "--first", "makespan"
        )[1]
    )
    assert (
        "earns 186,956 (15% short) in 100,000 time units" in run(capsys, "solve", path, "--shop", "flow")[1]
    )
    assert run(capsys, "solve", KUCHTA, "--income", 1) == (
        2,
        "",
        "Both targets are needed. Add --makespan.\n",
    )


def test_reading_options_and_notes(capsys, tmp_path):
    (path := tmp_path / "shop.csv").write_text("product;income;time:A;time:B;max\nX;1,250;1;1;2\nBy Sales\n")
    assert run(capsys, "frontier", path)[0] == 2
    code, out, err = run(capsys, "solve", path, *TARGETS, "--decimal", "comma", "--json")
    assert (code, json.loads(out)["income"], err) == (
        0,
        2.5,
        "Row 3 (By Sales) is not a product and was left out.\n",
    )


@pytest.fixture
def polish(tmp_path):
    (path := tmp_path / "shop.csv").write_text("product,income,time:Piła,max\nStół,5,1,2\nŁucja\n", "utf-8")
    return str(path)


@pytest.mark.parametrize(
    ("words", "text"),
    [(["solve"], "Stół"), (["sweep", "--vary=max:Stół", "--from=1", "--to=2", "--points=2"], "max:Stół,")],
)
def test_pipes_get_utf8_whatever_the_code_page(polish, words, text):
    command = [sys.executable, "-m", "goalprog", *words, polish, *TARGETS]
    env = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, encoding="utf-8", check=True)
    assert text in done.stdout and "Row 3 (Łucja)" in done.stderr


def test_a_terminal_keeps_its_code_page_and_shows_what_it_can(polish, monkeypatch):
    screen = io.BytesIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(screen, "cp1252"))
    assert main(["solve", polish, *TARGETS]) == 0
    assert "Stó?" in screen.getvalue().decode("cp1252")


def test_help_and_version(capsys):
    for words, text in ((["--version"], "goalprog 0."), (["--help"], "--port"), (["solve", "-h"], "--scale")):
        with pytest.raises(SystemExit, match="0"):
            main(words)
        assert text in capsys.readouterr().out


def test_the_command_does_not_pay_for_the_apps_imports():
    script = "import sys, goalprog.cli.commands; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "swiglpk" in modules and not {"streamlit", "altair", "pandas"} & set(modules)


@pytest.mark.skipif(os.name == "nt", reason="Sends a POSIX signal.")
@pytest.mark.parametrize(
    "words", [["frontier"], ["sweep", *TARGETS, "--vary=incomes", "--from=90", "--to=99"]]
)
def test_ctrl_c_prints_what_was_found_and_leaves_no_worker(tmp_path, words):
    (tmp_path / "hard.csv").write_text(as_csv(plant(30, machines=5)))
    command = [sys.executable, "-m", "goalprog", words[0], str(tmp_path / "hard.csv"), *words[1:]]
    process = psutil.Popen(
        [*command, "--time-limit=600"], cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )
    family = [process]
    while process.poll() is None and max(one.cpu_times().user for one in family) < 2:
        time.sleep(0.1)
        family = [process, *process.children(recursive=True)]
    process.send_signal(signal.SIGINT)
    printed, errors = process.communicate(timeout=60)
    assert (errors, process.returncode) == ("", 130) and ("Makespan" in printed or words[0] == "sweep")
    _, left = psutil.wait_procs(family[1:], timeout=10)
    assert [one for one in left if one.status() != psutil.STATUS_ZOMBIE] == []


def test_a_misspelt_command_or_input_gets_a_suggestion(capsys):
    with pytest.raises(SystemExit):
        main(["slove", str(KUCHTA)])
    assert "Did you mean solve?" in capsys.readouterr().err
    code, _, errors = run(capsys, "sweep", KUCHTA, *TARGETS, "--vary=speed:m1", "--from=1", "--to=2")
    assert code == 2 and "Did you mean speed:M1?" in errors


@pytest.mark.skipif(os.name == "nt", reason="Needs a pseudo-terminal.")
def test_a_terminal_sees_the_best_plan_so_far_and_ctrl_c_takes_it(tmp_path):
    shop = plant(30, machines=5)
    (path := tmp_path / "hard.csv").write_text(as_csv(shop))
    within = 0.3 * (shop.times @ shop.maximums).max()
    words = [
        "solve",
        path,
        "--income=1e6",
        f"--makespan={within}",
        "--makespan-weight=9",
        "--time-limit=600",
        "--json",
    ]
    screen, terminal = os.openpty()
    with subprocess.Popen(
        [sys.executable, "-m", "goalprog", *words], cwd=ROOT, stdout=subprocess.PIPE, stderr=terminal
    ) as process:
        os.close(terminal)
        seen = ""
        while not (found := re.search(r"Best so far: ([\d,]+) in .*gap [\d.]+%", seen)):
            seen += os.read(screen, 1000).decode()
        process.send_signal(signal.SIGINT)
        plan = json.loads(process.communicate(timeout=60)[0])
    os.close(screen)
    assert process.returncode == 130 and plan["status"] == "feasible" and plan["schedule"]
    assert plan["income"] >= float(found[1].replace(",", "")) - 1
