"""The catalog, `sealbench drivers`, and drivers from other packages."""

import json
import sys
import tomllib

import pytest
import typer
from typer.testing import CliRunner

from daq.cli.instruments import drivers
from drivers import catalog as catalog_module
from drivers.catalog import catalog, plugin_errors
from drivers.gauges.mark10 import Mark10
from tests.drivers.generic.manuals import blocks, options_of, tables
from tests.drivers.wires import transcript

HOW_TO = "adding-a-driver.md"
PREAMBLE = "from drivers.plugin import *\n"
GAUGE = PREAMBLE + "class Gauge(ForceGauge):\n    read = print\n"


def listed(*arguments):
    app = typer.Typer()
    app.command()(drivers)
    result = CliRunner().invoke(app, arguments, env={"COLUMNS": "80"}, catch_exceptions=False)
    assert result.exit_code == 0
    return result


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Puts a distribution on the path, laid out as pip would leave it."""
    modules = []

    def install(package, entry_name, target, source):
        modules.append(target.partition(":")[0])
        (tmp_path / f"{modules[-1]}.py").write_text(source, encoding="utf-8")
        about = tmp_path / f"{package.replace('-', '_')}-1.0.dist-info"
        about.mkdir()
        (about / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        (about / "entry_points.txt").write_text(f"[sealbench.drivers]\n{entry_name} = {target}\n")
        monkeypatch.syspath_prepend(tmp_path)
        catalog_module._load_catalog.cache_clear()
        return about

    yield install
    for module in modules:
        sys.modules.pop(module, None)
    catalog_module._load_catalog.cache_clear()


@pytest.fixture
def acme(install):
    project = tomllib.loads(blocks(HOW_TO, "toml")[-1])["project"]
    (entry,) = project["entry-points"]["sealbench.drivers"].items()
    install(project["name"], *entry, blocks(HOW_TO, "python")[0])


def test_every_driver_is_listed_with_its_models_and_evidence():
    facts = json.loads(listed("--json").stdout)
    kinds = ("chamber", "thickness", "force")  # a program that reads the JSON knows no others
    assert {(fact["kind"], fact["name"]) for fact in facts} == {(k, n) for k in kinds for n in catalog()[k]}
    assert all(fact["models"] and fact["evidence"] for fact in facts)
    text = listed().stdout
    assert all(f"  {fact['name']} " in text for fact in facts)
    assert "has met real hardware" in text
    assert all(f"  {name} " in text.partition("any other property")[2] for name in catalog()["property"])


def test_every_gauge_is_in_the_manual():
    shown = {table["driver"] for page in ("gauges.md", HOW_TO) for _, table in tables(page)}
    assert shown >= catalog()["thickness"].keys() | catalog()["force"].keys()


@pytest.mark.parametrize("page", ["gauges.md", "connecting.md"])
def test_the_manuals_tables_are_valid(page):
    assert [options_of(kind, table) for kind, table in tables(page)]


@pytest.mark.usefixtures("acme")
def test_the_how_tos_package_gives_a_working_driver():
    driver = catalog()["force"]["acme-fg"]
    with transcript([(b"READ 2\r", b"+012.50 N\r")]) as link:
        assert driver(link, driver.Options(channel=2)).read().value == 12.5
    assert "Acme FG-1" in listed().stdout
    assert plugin_errors() == []


@pytest.mark.usefixtures("acme")
@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("import a_package_that_is_missing", "ModuleNotFoundError"),
        ("def (", "SyntaxError"),
        ("print('hello'); raise SystemExit(3)", "SystemExit"),
        ("Gauge = 5", "not a Chamber"),
        (PREAMBLE + "class Gauge(ForceGauge):\n    name = 'half'", "lacks read"),
        (GAUGE, "'name'"),
        (GAUGE + "    name = 'Two Words'", "lower-case"),
        (GAUGE + "    name = 'odd'\n    Options = dict", "DriverOptions"),
        (GAUGE + "    name = 'mark-10'", '"mark-10" already'),
    ],
)
def test_a_broken_package_is_named_and_breaks_nothing_else(install, source, words):
    install("a-broken-one", "a-broken", "a_broken:Gauge", source)
    result = listed("--json")
    assert "acme-fg" in [fact["name"] for fact in json.loads(result.stdout)]
    assert catalog()["force"]["mark-10"] is Mark10
    (error,) = plugin_errors()
    assert words in str(error)
    assert "a-broken-one" in result.stderr


def test_a_damaged_list_of_entry_points_leaves_the_built_in_drivers(install):
    (install("damaged", "x", "damaged:X", "") / "entry_points.txt").write_text("[sealbench.drivers]\nnonsense\n")
    assert "mark-10" in catalog()["force"]
    assert len(plugin_errors()) == 1
