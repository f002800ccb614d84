"""Times, durations and figures as people read them."""

from datetime import datetime, timedelta


def titled(text: str, simulated: bool) -> str:
    return f"[SIMULATED] {text}" if simulated else text


def local_time(moment: datetime) -> str:
    return moment.astimezone().strftime("%a %d %b %H:%M")


def local_date_and_time(moment: datetime) -> str:
    return moment.astimezone().strftime("%a %d %b %Y %H:%M")


def span(duration: timedelta) -> str:
    """To the nearest unit that matters at its size."""
    minutes = round(duration.total_seconds() / 60)
    if minutes >= 48 * 60:
        parts = zip(divmod(round(minutes / 60), 24), ("d", "h"), strict=True)
    else:
        parts = zip(divmod(minutes, 60), ("h", "min"), strict=True)
    return " ".join(f"{count} {unit}" for count, unit in parts if count) or "0 min"


def figure(value: float, unit: str) -> str:
    """With the decimals of a usual gauge, and more only where the value has them."""
    decimals = 2 if unit == "mm" else 1
    return f"{value:.{decimals}f} {unit}" if value == round(value, decimals) else f"{value:.6g} {unit}"


def share(fraction: float) -> str:
    return f"{100 * fraction:z.1f} %"
