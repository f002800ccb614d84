"""Picking one material's estimate."""

from analysis import Estimate
from config.errors import InputError
from daq.services.estimation.findings import Findings
from daq.text.message import Message


def estimate_of(findings: Findings, material: str | None) -> Estimate:
    """Gives the estimate of the material named, or else of that with the lowest bound."""
    if material is None:
        return findings.estimate
    if material not in findings.estimates:
        raise InputError(Message("python.no-such-material", name=material, names=list(findings.estimates)))
    return findings.estimates[material]
