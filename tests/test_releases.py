"""What each release stored must open whole in this one. The files under releases/ are never changed."""

import json
import shutil
from importlib import import_module
from pathlib import Path

import pytest
import typer

from daq.cli import app
from daq.simulated.bench import simulated_campaign
from daq.simulated.demo import play
from drivers.catalog import catalog
from tests.daq.commands import sealbench
from tests.daq.store.released import records_in, released_campaign, revision_at, upgrade_backups

RELEASES = Path(__file__).parent / "releases"


def is_within(old, new):
    """Later releases may add keys, columns and rows."""
    if isinstance(old, dict):
        return all(key in new and is_within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) <= len(new) and all(map(is_within, old, new))
    return old == new


@pytest.mark.parametrize("kept", sorted(RELEASES.glob("*/*/campaign.db")), ids=lambda file: "/".join(file.parts[-3:-1]))
@pytest.mark.parametrize("database", ["sqlite", "postgres"])
def test_a_campaign_under_way_is_backed_up_opens_whole_and_goes_on_to_its_end(kept, database, tmp_path, request):
    url = request.getfixturevalue("postgres_url") if database == "postgres" else None
    folder = released_campaign(kept.parent, tmp_path / "campaign", url)
    place = url or folder.database
    revision = revision_at(place)
    before = records_in(place)

    first = sealbench("status", folder.path, "--json")
    assert is_within(json.loads((folder.path / "status.json").read_text("utf-8")), json.loads(first.out))
    ((backup, schema),) = upgrade_backups(folder, url)
    name = schema or backup.name
    assert first.err.count(name) == 1 and revision in name
    assert sealbench("report", folder.path).code == 0
    with simulated_campaign(folder, None, seed=1, speed=0) as (simulation, campaign):
        play(campaign, simulation.lab)
    assert sealbench("status", folder.path, "--json").json["state"] == "finished"
    assert is_within(before, records_in(place))
    assert upgrade_backups(folder, url) == [(backup, schema)]
    assert (revision_at(backup, schema), records_in(backup, schema)) == (revision, before)


@pytest.mark.parametrize("kept", sorted(RELEASES.glob("*/real")), ids=lambda folder: folder.parent.name)
def test_a_plan_and_bench_with_every_key_still_pass(kept, tmp_path):
    assert "in order" in sealbench("check", shutil.copytree(kept, tmp_path / "campaign")).out


@pytest.mark.parametrize("kept", sorted(RELEASES.glob("*/interface.json")), ids=lambda file: file.parent.name)
def test_no_public_name_command_or_option_is_gone(kept):
    promised, offered = json.loads(kept.read_text("utf-8")), interface()
    assert {place: set(names) - set(offered.get(place, ())) for place, names in promised.items()} == {
        place: set() for place in promised
    }


def interface():
    # By the name that a user imports: once `sealbench` is imported, a module's own name may be a private one.
    modules = {name: import_module(name) for name in ("analysis", "drivers.plugin")}
    found = {name: [n for n in module.__all__ if getattr(module, n)] for name, module in modules.items()}
    found["drivers"] = [f"{kind} {name}" for kind, drivers in catalog().items() for name in drivers]
    commands = {f"sealbench {name}": each for name, each in typer.main.get_command(app).commands.items()}
    commands |= {f"sealbench amend {name}": each for name, each in commands["sealbench amend"].commands.items()}
    return found | {name: [param.opts[0] for param in command.params] for name, command in commands.items()}
