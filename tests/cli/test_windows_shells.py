"""What Windows shells do differently: wildcards, closed pipes and old code pages."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.oracles import ROOT

MINE = ROOT / "examples" / "mine.xlsx"


def python(code, *arguments, cwd, **streams):
    kept = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"}
    start = f"import sys; sys.path.insert(0, {str(ROOT)!r})\n"
    command = [sys.executable, "-c", f"{start}{code}\nfrom ventres.cli import main; main()"]
    return subprocess.run([*command, *arguments], cwd=cwd, env=kept, check=False, **streams)


def test_a_wildcard_finds_its_file_and_not_excels_lock(ventres, tmp_path):
    shutil.copy(MINE, tmp_path / "mine [1].xlsx")
    (tmp_path / "~$mine [1].xlsx").write_bytes(b"lock")
    assert ventres("airways", "*[1].xlsx").status == 0
    assert (tmp_path / "mine [1].results.xlsx").is_file()


def test_a_wildcard_with_too_many_files_or_none_says_so(ventres, tmp_path):
    for name in ("a.xlsx", "b.xlsx"):
        shutil.copy(MINE, tmp_path / name)
    many, none = ventres("airways", "*.xlsx"), ventres("airways", "*.csv")
    assert (many.status, "a.xlsx and b.xlsx" in many.err) == (2, True)
    assert (none.status, "No file matches" in none.err) == (2, True)


@pytest.mark.parametrize("error", ["EINVAL", "EPIPE"])
def test_a_closed_pipe_ends_the_run_quietly(tmp_path, error):
    closed = f"""
import errno, io, os
class Closed(io.FileIO):
    def write(self, data):
        if os.path.samestat(os.fstat(1), pipe):
            raise OSError(errno.{error}, "closed")
        return len(data)
pipe = os.fstat(1)
sys.stdout = io.TextIOWrapper(io.BufferedWriter(Closed(1, "w", closefd=False)), "utf-8")"""
    done = python(closed, "list", "laws", cwd=tmp_path, capture_output=True)
    assert (done.returncode in (1, 2), done.stderr) == (True, b"")  # rich itself exits with 1.


def test_a_cyrillic_path_survives_output_in_a_western_code_page(tmp_path):
    shutil.copy(MINE, tmp_path / "шахта.xlsx")
    western = "sys.stdout.reconfigure(encoding='cp1252')"
    with (tmp_path / "log.txt").open("wb") as log:
        python(western, "airways", "шахта.xlsx", cwd=tmp_path, stdout=log)
    assert "шахта.results.xlsx" in (tmp_path / "log.txt").read_text(encoding="utf-8")
    piped = python(western, "airways", "шахта.xlsx", cwd=tmp_path, capture_output=True).stdout
    assert "шахта.results.xlsx" in piped.decode("unicode_escape")
