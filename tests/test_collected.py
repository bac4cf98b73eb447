"""The step of script/test that finds tests which never run."""

import sys

import pytest

from lab import collected
from lab.process import REPOSITORY

PYTEST = f"{sys.executable} -m pytest -p no:cacheprovider tests"
A_TEST = "def test_it(): ..."


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    (tmp_path / "tests/build").mkdir(parents=True)
    (tmp_path / "tests/test_seen.py").write_text(A_TEST)
    (tmp_path / "tests/build/test_hidden.py").write_text(A_TEST)
    (tmp_path / "tests/helper.py").write_text("def help(): ...")
    return tmp_path


def test_a_skipped_folder_and_a_misnamed_file_are_named(project, capsys):
    (project / "tests/misnamed.py").write_text(A_TEST)
    assert collected.main([PYTEST]) == 1
    named = [line.split()[3] for line in capsys.readouterr().out.splitlines()]
    assert named == ["tests/build/test_hidden.py.", "tests/misnamed.py."]


def test_this_projects_settings_collect_a_folder_named_build(project):
    (project / "pyproject.toml").write_text((REPOSITORY / "pyproject.toml").read_text())
    assert collected.main([PYTEST]) == 0


def test_a_file_that_cannot_be_imported_fails_with_the_cause(project, capsys):
    (project / "tests/test_seen.py").write_text("import nothing_of_that_name")
    assert collected.main([PYTEST]) == 1
    assert "nothing_of_that_name" in capsys.readouterr().out
