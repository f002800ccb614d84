"""`sealbench probe`, on a real bench whose instruments are simulators."""

import copy
from contextlib import ExitStack, closing

import pytest
import serial
import typer
from typer.testing import CliRunner

from config.errors import InputError
from config.examples import find_plan
from config.setup import check_plan
from daq.cli.instruments import probe
from daq.simulated.connection import campaign_folder
from drivers.links.adapters import SerialPort
from simulators import faults
from simulators.protocols.shared_line import SharedLine
from simulators.simulation import SavedSimulation, Simulation
from simulators.wire import LOOPBACK, Wire
from tests.drivers.chambers.rigs import CYCLERS, PAIRS, Rig, cycles
from tests.drivers.gauges.benches import front_of
from tests.drivers.wires import needs_terminals

PLAN = find_plan("silicone-arrhenius")
RANGE = 'min_temperature = "-40 °C"\nmax_temperature = "160 °C"\nstandby = "25 °C"\n'
PATIENT, HASTY = 'timeout = "10 s"\npause = "0 s"\n', 'timeout = "0.05 s"\npause = "0 s"\n'
F4 = 'driver = "watlow-f4"\n'


class Lab:
    """A campaign's folder, in which every instrument is typed in until a test gives it a table."""

    def __init__(self, path, stack):
        self.folder, self.stack = campaign_folder(path), stack
        self.folder.create(PLAN.text)
        self.tables = {f"chambers.oven-{n}": 'driver = "manual"\n' for n in range(1, 5)}
        self.tables["gauges.thickness"] = 'driver = "manual"\n'

    def wire(self, emulator):
        return self.stack.enter_context(closing(Wire(emulator)))

    def port(self, emulator):
        return f'port = "socket://{LOOPBACK}:{self.wire(emulator).listen()}"\n'

    def probe(self, *options):
        """The exit status, and the output on one line."""
        if self.tables:
            tables = (f"[{name}]\n{keys}{RANGE * name.startswith('chambers')}" for name, keys in self.tables.items())
            self.folder.bench.write_text("\n".join(tables), encoding="utf-8")
        app = typer.Typer()
        app.command()(probe)
        arguments = [str(argument) for argument in (self.folder.path, *options)]
        result = CliRunner().invoke(app, arguments, env={"COLUMNS": "80"}, catch_exceptions=False)
        return result.exit_code, " ".join(result.stdout.split())


@pytest.fixture
def lab(tmp_path):
    with ExitStack() as stack:
        yield Lab(tmp_path / "campaign", stack)


@pytest.mark.parametrize("name", PAIRS)
def test_a_controller_is_read_and_nothing_changes(lab, name):
    rig = Rig(name)
    if name in CYCLERS:
        rig.driver.load(cycles(3))
        rig.driver.start()
    rig.chamber.sensor_c = 41.5
    before = copy.deepcopy((rig.chamber, rig.emulator.memory_writes))
    options = "".join(f"{key} = {value!r}\n" for key, value in rig.options.items())
    lab.tables["chambers.oven-1"] = f'driver = "{rig.kind.name}"\n{lab.port(rig.emulator)}{PATIENT}{options}'
    status, output = lab.probe()
    assert (status, "41.5 °C, setpoint" in output, "1 of 1 answered" in output) == (0, True, True)
    assert ("running at step" in output) == (name in CYCLERS)
    assert "would not say" not in output
    assert "[SIMULATED]" not in output
    assert (rig.chamber, rig.emulator.memory_writes) == before
    assert sorted(file.name for file in lab.folder.path.iterdir()) == ["bench.toml", "plan.toml"]


def test_a_controllers_serial_number_is_shown(lab):
    lab.tables["chambers.oven-1"] = f'driver = "watlow-f4t"\n{lab.port(Rig("f4t-rtu").emulator)}{PATIENT}'
    assert "serial number 123456" in lab.probe()[1]


def test_gauges_and_load_cells_are_read_and_a_pull_is_pointed_out(lab):
    lab.tables["gauges.thickness"] = f'driver = "sylvac"\n{lab.port(front_of("sylvac", 2.65))}{PATIENT}'
    cell = lab.port(front_of("imada", 20, compression_sign=-1))
    lab.tables["load_cells.A1"] = f'driver = "imada"\ncompression = "positive"\n{cell}{PATIENT}'
    status, output = lab.probe()
    assert status == 0
    assert "2.65 mm Sylvac SY210A" in output
    assert "-20 N, which is a pull" in output


@needs_terminals
def test_controllers_on_one_line_share_its_port(lab):
    first, second = Rig("f4"), Rig("f4", address=2)
    first.chamber.sensor_c, second.chamber.sensor_c = 91, 102
    port = f'port = "{lab.wire(SharedLine(first.emulator, second.emulator)).open_terminal()}"\n{PATIENT}'
    lab.tables |= {"chambers.oven-1": F4 + port, "chambers.oven-2": F4 + port + "address = 2\n"}
    status, output = lab.probe()
    assert status == 0
    assert output.index("91 °C") < output.index("oven-2") < output.index("102 °C")


def test_drivers_that_want_different_settings_cannot_share_a_line(lab):
    lab.tables["gauges.thickness"] = 'driver = "sylvac"\nport = "COM98"\n'
    lab.tables["gauges.force"] = 'driver = "aidebao-hp"\nport = "COM98"\naddress = 2\ncompression = "positive"\n'
    with pytest.raises(InputError, match="4800 baud, 7E2 and 9600 baud, 8N1"):
        lab.probe()


def test_one_failure_does_not_hide_the_others(lab):
    lab.tables["chambers.oven-1"] = F4 + lab.port(Rig("f4", fahrenheit=True).emulator) + PATIENT
    lab.tables["chambers.oven-2"] = F4 + lab.port(Rig("f4", address=9).emulator) + HASTY
    lab.tables["chambers.oven-3"] = F4 + 'port = "COM98"\n'
    lab.tables["chambers.oven-4"] = F4 + lab.port(Rig("f4").emulator) + PATIENT
    status, output = lab.probe()
    assert status == 1
    for words in ("°F", "does not answer", "There is no port COM98", "1 of 4 answered"):
        assert words in output


@needs_terminals
def test_garbage_points_to_the_baud_rate(lab):
    wire = lab.wire(Rig("f4").emulator)
    wire.faults.extend([faults.replaced_by(b"\xf8\x80\x00\xfe" * 4)] * 2)
    lab.tables["chambers.oven-1"] = F4 + f'port = "{wire.open_terminal()}"\nbaud = 19200\ntimeout = "0.3 s"\n'
    status, output = lab.probe()
    assert status == 1
    assert "It was asked at 19200 baud, 8N1" in output


@needs_terminals
def test_a_port_in_use_is_named_as_such(lab):
    name = lab.wire(Rig("f4").emulator).open_terminal()
    lab.tables["chambers.oven-1"] = F4 + f'port = "{name}"\n'
    with serial.Serial(name, exclusive=True):
        status, output = lab.probe()
    assert status == 1
    assert "in use by another program" in output


def test_the_runners_instruments_are_left_alone_while_it_runs(lab):
    wire = lab.wire(Rig("f4").emulator)
    wire.faults.append(faults.intact)  # used up by the first reply
    lab.tables["chambers.oven-1"] = F4 + f'port = "socket://{LOOPBACK}:{wire.listen()}"\n{PATIENT}'
    with lab.folder.exclusive("runner"):
        status, output = lab.probe()
    assert (status, len(wire.faults)) == (1, 1)
    assert "in use by this campaign's runner" in output
    assert (lab.probe()[0], len(wire.faults)) == (0, 0)


def test_ports_are_listed_but_not_opened(lab, monkeypatch):
    monkeypatch.setattr(
        "daq.services.probe.inventory.serial_ports", lambda: [SerialPort("COM7", "[b]USB Serial", "A50285BI")]
    )
    monkeypatch.setattr(serial, "serial_for_url", lambda *args, **keywords: pytest.fail("a port was opened"))
    status, output = lab.probe()
    assert status == 0
    assert "COM7 usb:A50285BI [b]USB Serial" in output


def test_a_bad_network_address_is_bad_input(lab):
    lab.tables["chambers.oven-1"] = F4 + 'tcp = "localhost"\n'
    with pytest.raises(InputError, match="HOST:PORT"):
        lab.probe()


def test_a_simulated_bench_is_marked(lab):
    plan, lab.tables = check_plan(PLAN), {}
    with closing(Simulation(plan, SavedSimulation.new(plan, 1), lab.folder.simulation, speed=0)) as simulation:
        lab.folder.bench.write_text(simulation.bench_text, encoding="utf-8")
        status, output = lab.probe()
    assert status == 0
    assert "[SIMULATED] 5 of 5 answered" in output


def test_the_transcript_has_every_byte_and_replaces_only_a_transcript(lab, tmp_path):
    lab.tables["gauges.thickness"] = f'driver = "digimatic"\nunit = "mm"\n{lab.port(front_of("digimatic"))}{PATIENT}'
    lab.tables["chambers.oven-1"] = F4 + 'port = "COM98"\n'
    for _ in range(2):
        assert lab.probe("--transcript", tmp_path / "wire.txt")[0] == 1
    text = (tmp_path / "wire.txt").read_text(encoding="utf-8")
    assert text.count("sent 31 0d  '1\\r'") == 1
    assert "received 30 31 41 2b 30 30 30 31 32 2e 33 34 0d  '01A+00012.34\\r'" in text
    assert "COM98  failed" in text
    with pytest.raises(InputError, match="not a transcript"):
        lab.probe("--transcript", lab.folder.plan)
    with pytest.raises(InputError, match="cannot be written"):
        lab.probe("--transcript", tmp_path)
