"""Warnings about how well the room of the reference groups is known."""

from analysis import Caution
from config.bench import ROOM
from daq.rules import room
from daq.rules.timeline import Timeline
from daq.text.message import Message

_LARGE_CORRECTION = 0.2  # about 2 K; with half the assumed energy, the ageing time would be a tenth off
_STEADY_WITHIN_K = 4.0
_MOSTLY = 0.5


def room_cautions(timeline: Timeline) -> list[Caution]:
    """Warns if the room was never measured, was far off its nominal, or varied between a few typed readings."""
    stays = [stay for stay in timeline.stays_in[ROOM] if stay.ended]
    total_s = sum((stay.ended - stay.began).total_seconds() for stay in stays if stay.ended)
    if total_s <= 0:
        return []
    plan = timeline.plan
    nominal_c = room.nominal_c(plan)
    typed_c = room.typed_temperatures_c(timeline)
    logged_s = sum(stay.logged_s for stay in stays)
    cautions = []
    if not (typed_c or logged_s or room.imported_logs(timeline)):
        cautions.append(Caution.of("room-assumed", Message("room.never-measured", nominal_c=nominal_c)))
    elif typed_c and logged_s < _MOSTLY * total_s and max(typed_c) - min(typed_c) > _STEADY_WITHIN_K:
        cautions.append(Caution.of("room-assumed", Message("room.unsteady", low_c=min(typed_c), high_c=max(typed_c))))
    surplus_s = sum(stay.surplus_s for stay in stays)
    if abs(surplus_s) > _LARGE_CORRECTION * total_s:
        energy = plan.estimate.energy_kj_per_mol
        message = Message("room.time-adjusted", nominal_c=nominal_c, share=1 + surplus_s / total_s, energy=energy)
        cautions.append(Caution.of("room-adjusted", message))
    if notice := room.long_conditioning_notice(plan):
        cautions.append(Caution.of("room-conditioned", notice))
    if plan.is_humid and not any(stay.humidity.known_s for stay in stays):
        cautions.append(Caution.of("humidity-assumed", Message("room.humidity-never-measured")))
    return cautions
