"""Settings, results, threads and interruptions."""

import json
import math
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from xml.etree import ElementTree

import pytest

import icp

WAVE = "var x in 1..=100; sin(x) == 0;"
CIRCLE = "var x in ..; var y in ..; x^2 + y^2 == 4; x == y;"
WAVES = "sum(i in 0..30, sum(j in 0..i, sin(x[i] * x[j] + i)))"
ENDLESS = {
    icp.solve: "var x[30] in -9..=9; for k in 0..30 { sum(j in 0..30, sin(x[k]*x[j] + j)) == k; }",
    icp.optimize: f"var x[30] in -9..=9; minimize {WAVES};",
}
# No test waits for this limit: it only keeps one that fails from hanging.
PATIENCE = 60


def command(*words, text=""):
    return subprocess.run(["icp", *words], input=text, capture_output=True, text=True, check=False)


def test_results_print_as_in_rust():
    cases = [(icp.solve, CIRCLE), (icp.optimize, "var x in ..; minimize (x - 1)^2 + 2;")]
    for search, text in cases:
        result = search(text)
        for spec, flags in {"": [], "#": ["--all"]}.items():
            printed = command(search.__name__, "-", *flags, text=text).stdout
            assert format(result, spec) + "\n" == printed.replace("Input", "Model")
        assert repr(result) == str(result) == format(result)
    x = icp.solve(CIRCLE).solutions[1]["x"]
    assert f"{x:.3}" == f"{x:.3f}" == "[1.414, 1.415]"
    with pytest.raises(ValueError, match="unknown format"):
        format(x, "x")


def test_words_are_those_of_the_json():
    text = "var x in -9..=9; (x - 5) * (sin(x) - 0.5)^2 * exp(x) == 1e-40;"
    saved, report = json.loads(command("solve", "-", "--json", text=text).stdout), icp.solve(text)
    assert [x.status for x in report] == [x["status"] for x in saved["report"]["solutions"]]
    causes = [x.cause for x in report if x.status == "unknown"]
    assert causes == saved["notes"]["causes"] and "multiple_root" in causes


def test_a_limit_is_no_error_and_the_search_goes_on():
    model = icp.Model(WAVE)
    report = icp.solve(model, node_limit=0)
    assert (report.complete, report.limit, report.solutions) == (False, "nodes", [])
    assert report.pending[0]["x"] == icp.Interval(1, 100)
    assert report.pending[0].cause == "unexplored"
    assert "`resume=report`, or raise `node_limit`" in str(report)
    while not report.complete:
        report = icp.solve(model, node_limit=1e1, resume=report)
    assert [x["x"].mid for x in report] == pytest.approx([k * math.pi for k in range(1, 32)])
    assert report.limit is None and report.nodes > 0 and report.seconds > 0
    with pytest.raises(icp.Error, match="another system"):
        icp.solve(CIRCLE, resume=report)


def test_each_setting_of_a_solve_takes_effect():
    ring = "var x in -2..=2; var y in -2..=2; x^2 + y^2 == 1;"
    assert icp.solve(ENDLESS[icp.solve], time_limit=0.05).limit == "time"
    assert icp.solve(WAVE, solution_limit=3).limit == "solutions"
    assert icp.solve(ring, box_limit=500).limit == "boxes"
    assert icp.solve(ring, precision=0.1, box_limit=500, time_limit=math.inf).complete
    shifted = ring.replace("-2..=2", "0.5..=1")
    assert icp.solve(shifted, relative_precision=0.1, box_limit=500).complete
    nodes = {icp.solve(WAVE, propagation=own).nodes for own in ("auto", "bc3")}
    assert len(nodes) == 2
    stuck = "var x in ..; var y in ..; sin(x * y) / (x - y) == 1e300; tan(x) * y == 1;"
    assert icp.solve(stuck, stall_limit=50, time_limit=PATIENCE).limit == "stalled"


def test_each_setting_of_an_optimisation_takes_effect():
    camel = (
        "var x in -9..=9; var y in -9..=9; minimize 4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4;"
    )
    optimum = icp.optimize(camel, gap=1e-11, all_optimizers=True)
    assert (optimum.outcome, optimum.complete, optimum.cause) == ("optimal", True, None)
    assert optimum.value.width < 2e-11 and -1.0316284534898774 in optimum.value
    assert len(optimum.optimizers) == 2 and optimum.best.status == "exists"
    assert icp.optimize(camel, absolute_gap=1e3).value.width > 1e-3

    line = "var x in 0..=9; minimize x + 1; x == 1;"
    assert icp.optimize(line, equality_tolerance=0.5).value.mid == pytest.approx(1.5)

    well = "var x in 0..=1000; minimize x / 1e4 - exp(-1e4 * (x - 713)^2);"
    started = icp.optimize(well, start={"x": 713}, node_limit=0)
    assert started.limit == "nodes" and started.value.sup < -0.9
    assert icp.optimize(well, resume=started).complete


def test_an_infeasible_problem_has_an_empty_value():
    optimum = icp.optimize("var x in ..; minimize x; x^2 <= -1;")
    assert (optimum.outcome, optimum.best, optimum.value.empty) == ("infeasible", None, True)
    assert 0 not in optimum.value


@pytest.mark.parametrize(
    "name, value, kind",
    [
        ("time_limit", -1, icp.Error),
        ("time_limit", "5", TypeError),
        ("precision", math.nan, icp.Error),
        ("node_limit", 1.5, icp.Error),
        ("threads", 0, icp.Error),
        ("propagation", "hc4", icp.Error),
        ("resume", "saved.json", TypeError),
        ("timelimit", 5, TypeError),
    ],
)
def test_a_bad_setting_is_named(name, value, kind):
    with pytest.raises(kind, match=name):
        icp.solve(WAVE, **{name: value})


def test_a_notebook_gets_the_table_and_the_picture():
    report = icp.solve("var x in ..; var y in ..; x^2 + y^2 < 4;", precision=0.5)
    picture = report._repr_svg_()
    assert ElementTree.fromstring(picture).tag.endswith("svg")
    assert picture == report.plot("x", "y") == report.plot(y="y") != report.plot("y")
    assert picture in report._repr_html_() and "only solutions" in report._repr_html_()
    assert "A &lt; B" in report.plot(title="A < B")._repr_svg_()
    assert icp.solve(WAVE)._repr_svg_() == icp.solve(WAVE).plot("x", "x")
    assert icp.solve("var x in ..; x^2 == -1;")._repr_svg_() is None
    with pytest.raises(icp.Error, match="no variable `z`"):
        report.plot("x", "z")


def test_a_panic_is_an_ordinary_exception():
    (solution, _) = icp.solve(CIRCLE)
    with pytest.raises(icp.InternalError, match="out of range"):
        solution._native.intervals(1, 5)
    assert issubclass(icp.InternalError, Exception) and solution["x"].sup < 0


@pytest.fixture
def ctrl_c():
    """Installs Python's usual handler, which a background job lacks, and restores the old one."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize("search", ENDLESS)
def test_ctrl_c_stops_a_search_and_keeps_its_result(search):
    model = icp.Model(ENDLESS[search])
    # The timer can run only if the search has released the interpreter's lock.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as stop:
        search(model, time_limit=PATIENCE)
    result = stop.value.result
    assert result.limit == "cancelled" and not result.complete
    assert search(model, node_limit=1, resume=result).limit == "nodes"


@pytest.mark.usefixtures("ctrl_c")
def test_a_handler_that_raises_nothing_lets_the_search_go_on():
    heard = []
    signal.signal(signal.SIGINT, lambda *_: heard.append(len(icp.solve(WAVE).solutions)))
    threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
    assert icp.solve(ENDLESS[icp.solve], time_limit=0.5).limit == "time"
    assert heard == [31]


def test_progress_is_reported_and_may_stop_the_search():
    seen = []
    optimum = icp.optimize(ENDLESS[icp.optimize], node_limit=3, progress=seen.append)
    assert [own.finished for own in seen] == [False] * (len(seen) - 1) + [True]
    assert seen[-1].value.inf <= optimum.value.inf

    with pytest.raises(ZeroDivisionError) as stop:
        icp.solve(ENDLESS[icp.solve], time_limit=PATIENCE, progress=lambda _: 1 / 0)
    assert stop.value.result.limit == "cancelled"


def test_searches_overlap_in_threads():
    meeting, met = threading.Barrier(2, timeout=PATIENCE), []

    def meet(progress):
        meeting.wait()
        met.append(progress.finished)
        raise InterruptedError

    def search():
        with pytest.raises(InterruptedError):
            icp.solve(model, threads=1, time_limit=PATIENCE, progress=meet)

    model, other = icp.Model(ENDLESS[icp.solve]), threading.Thread(target=search)
    other.start()
    search()
    other.join()
    assert met == [False, False]


@pytest.mark.skipif(sys.platform != "linux", reason="it counts the threads in /proc")
def test_one_thread_starts_no_other():
    script = f"""
import icp, os
model = icp.Model({ENDLESS[icp.solve]!r})
for threads in (1, None):
    icp.solve(model, threads=threads, time_limit=0.3)
    print(len(os.listdir("/proc/self/task")))
"""
    environment = {**os.environ, "RAYON_NUM_THREADS": "3"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment)
    assert printed.split() == [b"1", b"4"]


def limit_in_child(_):
    return icp.solve(ENDLESS[icp.solve], time_limit=0.1).limit


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_does_not_wait_for_its_parents_threads():
    limit_in_child(None)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(limit_in_child, range(2)).get(PATIENCE) == ["time", "time"]


def test_the_command_has_its_exit_codes():
    assert command("--version").stdout == f"icp {icp.__version__}\n"
    runs = [("solve", "-"), ("solve", "absent.icp"), ("solve",), ("solve", "-", "--node-limit=0")]
    assert [command(*words, text=WAVE).returncode for words in runs] == [0, 1, 2, 3]


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_stops_the_command_in_good_order(tmp_path):
    (tmp_path / "endless.icp").write_text(ENDLESS[icp.solve])
    words = ["icp", "solve", "endless.icp", "--checkpoint=saved.json", f"--time-limit={PATIENCE}"]
    with subprocess.Popen(words, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (tmp_path / "saved.json").exists():
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert "stopped by cancellation" in process.stdout.read()
    assert process.returncode == 130


def test_the_optional_packages_are_not_imported():
    script = """
import icp, sys
icp.solve("param p[2]; var x in ..; x == p[0];", values={"p": [1, 2]})
print({"numpy", "sympy", "pyomo"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
