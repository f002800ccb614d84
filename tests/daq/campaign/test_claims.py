"""Claims on chambers, which all users of a PC share."""

import os
import shutil
import stat
from dataclasses import replace
from pathlib import Path

import pytest

from config.errors import InputError
from daq.services.chambers import claims
from daq.services.chambers.claims import claim_chamber, is_claimed_by_another, release_chamber
from daq.simulated.connection import campaign_folder
from tests.daq.commands import refused
from tests.daq.rehearsal import ONE_OVEN, small_plan, staged
from tests.daq.store.mishaps import full_disk_here, without_privileges

OVEN = "oven-70C"
on_posix = pytest.mark.skipif(os.name != "posix", reason="tests POSIX's folders and links")


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    with staged(tmp_path_factory.mktemp("claims"), small_plan(ONE_OVEN)) as stage:
        yield stage.campaign


@pytest.fixture
def twins(campaign, tmp_path):
    """Two folders with one bench."""
    files = shutil.ignore_patterns("campaign.db*", "*.lock")
    paths = (shutil.copytree(campaign.folder.path, tmp_path / name / "c", ignore=files) for name in ("ana", "bo"))
    return [replace(campaign, folder=campaign_folder(path)) for path in paths]


@pytest.fixture(autouse=True)
def shared(tmp_path, monkeypatch):
    """The usual folder, moved to where the test can see it."""
    monkeypatch.delenv("SEALBENCH_STATE")
    monkeypatch.setenv("HOME", str(tmp_path / "ana"))
    if os.name == "posix":
        monkeypatch.setattr(claims, "_SHARED_ON_POSIX", tmp_path)
    else:
        monkeypatch.setenv("PROGRAMDATA", str(tmp_path))
    return tmp_path / "sealbench"


def is_refused(campaign):
    foreseen = is_claimed_by_another(campaign.folder, campaign.bench, OVEN)
    try:
        claim_chamber(campaign, OVEN)
    except InputError as error:
        assert foreseen and "is in use by" in str(error)
        return True
    assert not foreseen
    return False


def vacated_claim(campaign, shared):
    claim_chamber(campaign, OVEN)
    (file,) = shared.iterdir()
    release_chamber(campaign, OVEN)
    return file


@on_posix
def test_a_claim_binds_a_user_with_another_home(twins, shared, tmp_path, monkeypatch):
    ana, bo = twins
    umask = os.umask(0o077)
    try:
        assert not is_refused(ana)
    finally:
        os.umask(umask)
    assert [stat.S_IMODE(each.stat().st_mode) for each in (shared, *shared.iterdir())] == [0o1777, 0o644]
    monkeypatch.setenv("HOME", str(tmp_path / "bo"))
    release_chamber(bo, OVEN)
    assert is_refused(bo) and not is_refused(ana)


def test_a_claim_that_another_user_wrote_can_be_given_up_and_made_again(twins, monkeypatch):
    def refuse(file, missing_ok=False, unlink=Path.unlink):
        if file.suffix == ".claim":
            raise PermissionError
        unlink(file, missing_ok)

    ana, bo = twins
    monkeypatch.setattr(Path, "unlink", refuse)
    for holder, other in ((ana, bo), (bo, ana), (ana, bo)):
        assert not is_refused(holder) and is_refused(other)
        release_chamber(holder, OVEN)


def test_a_campaign_that_comes_back_does_not_oust_its_successor(twins, tmp_path):
    ana, bo = twins
    claim_chamber(ana, OVEN)
    ana.folder.path.rename(tmp_path / "away")
    assert not is_refused(bo)
    (tmp_path / "away").rename(ana.folder.path)
    assert is_refused(ana) and not is_refused(bo)


@on_posix
def test_a_claim_of_the_first_release_is_honoured_and_then_shared(twins, shared, tmp_path, monkeypatch):
    ana, bo = twins
    old = tmp_path / "ana/.local/state/sealbench" / vacated_claim(ana, shared).name
    old.parent.mkdir(parents=True)
    old.write_text(str(ana.folder.path), encoding="utf-8")
    assert is_refused(bo) and not is_refused(ana)
    with monkeypatch.context() as patch:
        patch.setenv("HOME", str(tmp_path / "bo"))
        assert is_refused(bo)
    release_chamber(ana, OVEN)
    assert not is_refused(bo)


@on_posix
@pytest.mark.parametrize("found", ["an empty file", "a link", "a dangling link", "a pipe"])
def test_what_is_no_claim_stops_nobody_and_is_not_written_through(twins, shared, tmp_path, found):
    ana, bo = twins
    file = vacated_claim(ana, shared)
    thesis = tmp_path / "thesis.txt"
    thesis.write_text(str(bo.folder.path))
    {
        "an empty file": file.touch,
        "a link": lambda: file.symlink_to(thesis),
        "a dangling link": lambda: file.symlink_to(tmp_path / "new.txt"),
        "a pipe": lambda: os.mkfifo(file),
    }[found]()
    assert not is_refused(ana) and is_refused(bo)
    assert thesis.read_text() == str(bo.folder.path) and not (tmp_path / "new.txt").exists()


@on_posix
def test_a_link_in_place_of_the_shared_folder_is_refused(twins, shared, tmp_path):
    shared.symlink_to(tmp_path / "bo")
    with pytest.raises(InputError, match=r"it is a link.*SEALBENCH_STATE"):
        claim_chamber(twins[0], OVEN)


def test_a_full_disk_stops_no_runner_but_a_rivals_claim_still_does(twins):
    ana, bo = twins
    with full_disk_here():
        assert not is_refused(ana)
    assert not is_refused(ana)
    with full_disk_here():
        assert is_refused(bo) and not is_refused(ana)


def test_an_owner_whose_folder_cannot_be_read_is_present(twins, shared):
    ana, bo = twins
    claim_chamber(ana, OVEN)
    ana.folder.path.parent.chmod(0)
    try:
        with without_privileges():
            said = refused("run", bo.folder.path, SEALBENCH_STATE=str(shared), HOME=str(bo.folder.path))
    finally:
        ana.folder.path.parent.chmod(0o755)
    assert f"in use by the campaign in {ana.folder.path}" in said
