"""Each gauge driver with its simulator and the options that fit it."""

from drivers.catalog import catalog
from simulators.physics.gauge import GaugeModel
from simulators.protocols.aidebao_hp import AidebaoHPEmulator
from simulators.protocols.digimatic import DigimaticEmulator
from simulators.protocols.imada import ImadaEmulator
from simulators.protocols.mark10 import Mark10Emulator
from simulators.protocols.sauter_fh import SauterFHEmulator
from simulators.protocols.sylvac import SylvacEmulator

GAUGES = {
    "digimatic": ("thickness", DigimaticEmulator, {"unit": "mm"}),
    "sylvac": ("thickness", SylvacEmulator, {}),
    "mark-10": ("force", Mark10Emulator, {}),
    "sauter-fh": ("force", SauterFHEmulator, {"unit": "N"}),
    "imada": ("force", ImadaEmulator, {"compression": "positive"}),
    "aidebao-hp": ("force", AidebaoHPEmulator, {"compression": "positive"}),
}


def gauge_on(link, name, **options):
    kind, _, usual = GAUGES[name]
    driver = catalog()[kind][name]
    return driver(link, driver.Options.model_validate(usual | options))


def front_of(name, value=12.34, **switches):
    emulator = GAUGES[name][1](GaugeModel(noise=0, decimals=2, true_value=value))
    for switch, state in switches.items():
        owner = emulator if hasattr(emulator, switch) else emulator.gauge
        assert hasattr(owner, switch)
        setattr(owner, switch, state)
    return emulator
