"""How every command starts and ends, and what it may write."""

import os
import subprocess
import sys

import pytest

import unihash
from unihash._display import terminal_safe
from unihash.cli import _app, _console, main
from unihash.cli._console import progress, spreadsheet_safe


def run(*arguments, **streams):
    command = [sys.executable, "-m", "unihash", *arguments]
    return subprocess.run(command, stderr=subprocess.PIPE, text=True, timeout=60, **streams)


def raising(error):
    def fail(arguments):
        raise error

    return fail


def test_the_module_runs():
    result = run("--version", stdout=subprocess.PIPE)
    assert (result.returncode, result.stdout) == (0, f"unihash {unihash.__version__}\n")


def test_no_arguments_show_the_help(capsys):
    assert main([]) == 0
    assert "Usage: unihash" in capsys.readouterr().out


@pytest.mark.parametrize("arguments", [["--nonsense"], ["nonsense"]])
def test_a_usage_error_is_one_line(capsys, arguments):
    assert main(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("unihash: error: No such") and "nonsense" in line


@pytest.mark.parametrize(
    ("error", "line"),
    [
        (ValueError("two\nlines \x1b[2J"), r"two lines \x1b[2J"),
        (FileNotFoundError(2, "No such file", "keys.txt"), "keys.txt: No such file"),
        (MemoryError(), "out of memory"),
        (KeyError(1), "KeyError: 1 (set UNIHASH_TRACEBACK=1 for a traceback)"),
    ],
)
def test_any_error_is_one_line(capsys, monkeypatch, error, line):
    monkeypatch.setattr(_app, "_run", raising(error))
    monkeypatch.delenv("UNIHASH_TRACEBACK", raising=False)
    assert main(["x"]) == 2
    assert capsys.readouterr() == ("", f"unihash: error: {line}\n")
    monkeypatch.setenv("UNIHASH_TRACEBACK", "1")
    with pytest.raises(type(error)):
        main(["x"])


def test_ctrl_c_is_quiet(capsys, monkeypatch):
    monkeypatch.setattr(_app, "_run", raising(KeyboardInterrupt()))
    assert main(["x"]) == 130
    assert capsys.readouterr() == ("", "")


def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    result = run("--version", stdout=writing)
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, "")


def test_closed_streams_are_no_fault(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert (main(["--version"]), main(["nonsense"])) == (0, 2)


def test_terminal_safe_escapes_only_what_a_terminal_obeys():
    assert terminal_safe("é\x1b[0m\n\x9b\u202e\ud800中") == r"é\x1b[0m\n\x9b\u202e\ud800中"


def test_spreadsheet_safe_marks_formulas_and_leaves_numbers():
    for cell in ["=1+1", "+1+A1", "-A1", "@SUM(A1)", " =1", "\t=1", "-2+3", "+cmd|x!A0"]:
        assert spreadsheet_safe(cell) == "'" + cell
    for cell in ["", "a=b", "-3", "+1.5e-3", "-1,5", "'=1", "-", "=", "+61 (2) 5-5", "@ann"]:
        assert spreadsheet_safe(cell) == cell


def test_progress_in_a_log_is_a_line_now_and_then(capsys, monkeypatch):
    with progress() as report:
        report("Quick", 1, 4)
        monkeypatch.setattr(_console, "_SECONDS_BETWEEN_LINES", 0)
        report("Slow", 1, 4)
    assert capsys.readouterr() == ("", "Slow: 25%\n")


def test_progress_on_a_terminal_takes_its_text_literally(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with progress() as report:
        report("[/bold]", 1, 4)
    assert "[/bold]" in capsys.readouterr().err
