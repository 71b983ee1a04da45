import signal
import subprocess
import sys

import oracle
import pytest

from sage_nnperm._research.command_line import main

COMMAND = [sys.executable, "-m", "sage_nnperm"]


@pytest.fixture
def run(monkeypatch, capsys):
    def run_here(*arguments):
        monkeypatch.setattr(sys, "argv", ["", *arguments])
        with pytest.raises(SystemExit) as ending:
            sys.exit(main())
        return subprocess.CompletedProcess(arguments, ending.value.code, *capsys.readouterr())

    return run_here


def run_apart(*arguments):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True)


def b_file(counts):
    return "".join(f"{n} {count}\n" for n, count in enumerate(counts))


@pytest.mark.parametrize(
    ("arguments", "counts"),
    [
        (["24"], oracle.published_counts("123")),
        (["--avoiding", "1324", "9"], oracle.PROTOTYPE["1324"]),
        (["8", "--avoiding", "1132,3312"], oracle.published_counts("1132", "3312")[:9]),
        (["--avoiding=1132", "--avoiding=3312", "8"], oracle.published_counts("1132", "3312")[:9]),
        (
            ["--avoiding", "1 3 2\n2 1 3", "5"],
            [len(oracle.avoiders(n, (1, 3, 2), (2, 1, 3))) for n in range(6)],
        ),
        (["--avoiding", "", "11"], oracle.published_counts()),
    ],
)
def test_it_writes_a_b_file(arguments, counts, run):
    result = run(*arguments)
    assert (result.returncode, result.stdout, result.stderr) == (0, b_file(counts), "")


def test_terms_of_more_than_4300_digits():
    assert len(run_apart("5600").stdout.split()[-1]) > 4300


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "required"),
        (["-3"], "nonnegative"),
        (["2.5"], "invalid int"),
        (["--avoiding", "1-32", "5"], "vincular"),
        (["--avoiding", "1324", "5000"], "limited"),
        (["--avoiding", "132", "213", "5"], "commas"),
        (["--memory", "much", "5"], "memory"),
    ],
)
def test_bad_arguments_get_one_line(arguments, cause, run):
    result = run(*arguments)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr


def test_help(run):
    result = run("--help")
    assert (result.returncode, "b-file" in result.stdout) == (0, True)


def test_running_out_of_memory():
    result = run_apart("--avoiding", "1324", "--memory", "1 MiB", "30")
    assert result.returncode == 1
    assert result.stderr.endswith(f"reached is n = {result.stdout.split()[-2]}\n")


@pytest.mark.parametrize(("how", "status"), [("interrupt", 130), ("close", 141)])
def test_terms_come_as_they_are_ready_until_it_is_stopped(how, status):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, "--avoiding", "1324", "40"], **pipes) as process:
        assert "".join(next(process.stdout) for _ in range(10)) == b_file(oracle.PROTOTYPE["1324"])
        if how == "interrupt":
            process.send_signal(signal.SIGINT)
        else:
            process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", status)
