"""Connecting a campaign's folder to the simulator that serves it, if it has one."""

from pathlib import Path

from config.bench import Simulation
from daq.services.campaign.folder import Folder
from daq.services.campaign.simulated_lab import LabUnreachable, SimulatedLab


def campaign_folder(path: Path) -> Folder:
    """Gives the folder of a real or a simulated campaign."""
    return Folder(path, _connect)


def _connect(simulation: Simulation) -> SimulatedLab:
    from simulators.control import RemoteLab  # a real campaign never loads the simulators

    return RemoteLab(simulation.port, simulation.id, LabUnreachable)
