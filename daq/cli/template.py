"""`sealbench template`: a workbook to fill in."""

from pathlib import Path
from typing import Annotated, Any

import typer

from config.errors import InputError
from daq.cli.common import PLAN_HELP
from daq.cli.table_options import Spacer, option

_USUAL_FILE = Path("readings.xlsx")


def _list_option(*names: str, text: str) -> Any:
    return typer.Option(*names, metavar="LIST", help=text, show_default=False)


def template(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="The new workbook.", show_default=str(_USUAL_FILE))
    ] = None,
    out: Annotated[Path | None, option("FILE", "The same as FILE.")] = None,
    temperatures: Annotated[
        list[str] | None, _list_option("--temperatures", "--temperature", text="Of the ovens: 70C,85C,100C.")
    ] = None,
    times: Annotated[list[str] | None, _list_option("--times", "--time", text="Of the inspections: 1d,3d,7d.")] = None,
    specimens: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="At each temperature (3).", show_default=False)
    ] = None,
    materials: Annotated[list[str] | None, _list_option("--materials", "--material", text="If several.")] = None,
    properties: Annotated[
        list[str] | None,
        _list_option(
            "--properties", "--property", text='set, thickness, force, or a name with its unit: "modulus (MPa)".'
        ),
    ] = None,
    spacer: Spacer = None,
    plan: Annotated[str | None, typer.Option("--plan", metavar="PLAN", help=f"Instead of those. {PLAN_HELP}")] = None,
) -> None:
    """Write a workbook to fill in with readings, which `analyse` reads as it is.

    \b
    Examples:
      sealbench template
      sealbench template nbr.xlsx --temperatures 70C,85C,100C --times 1d,3d,7d,14d,28d
    """
    from config.examples import find_plan
    from config.setup import check_plan
    from daq.faces.export.template import analyse_command, write_template
    from daq.services.analyse.template import template_for, template_of

    if file and out and file != out:
        raise InputError(f"Name one file to write: {file} or --out {out}.")
    if plan and any((temperatures, times, specimens, materials, properties, spacer)):
        raise InputError("--plan gives the temperatures, times, specimens and properties. Leave out the other options.")
    if plan:
        wanted = template_for(check_plan(find_plan(plan)))
    else:
        wanted = template_of(
            temperatures=temperatures or (),
            times=times or (),
            specimens=specimens,
            materials=materials or (),
            properties=properties or (),
            spacer=spacer,
        )
    path = file or out or _USUAL_FILE
    write_template(path, wanted)
    rows = f", with {len(wanted.rows):,} rows to fill in" if wanted.rows else ""
    print(f"Wrote {path.absolute()}{rows}. Enter your readings, then run a command such as:")
    print(f"  {analyse_command(path, wanted)}")
