"""Which columns hold the property that a limit names."""

import re
from dataclasses import dataclass, field

from config.errors import InputError
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.cells.units import SHARE
from daq.services.importer.import_log import listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import fold, parse_heading
from daq.services.importer.layout.keys import headers, value_columns
from daq.services.importer.layout.quantities import RAW_DIMENSIONS, is_unexplained, label_columns, quantity_columns
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import COMPANIONS, FIRST, LOST_FORCE, MEASURES, RECOVERY, Role, Statistic
from daq.services.importer.questions import Answer, Question, can_be_typed
from daq.text.message import Message

# What can answer to each name, best first.
SOURCES = {
    "set": (Role.SET, Role.RETENTION, Role.THICKNESS),
    "retention": (Role.RETENTION, Role.SET, Role.THICKNESS),
    "thickness": (Role.THICKNESS, Role.SET, Role.RETENTION),
    "force": (Role.FORCE_RETENTION, Role.FORCE),
}
SERIES_NAMES = {
    Role.SET: "set",
    Role.THICKNESS: "set",
    Role.RETENTION: "retention",
    Role.FORCE: "force",
    Role.FORCE_RETENTION: "force",
}
_MOST_SUGGESTED = 3


@dataclass(frozen=True)
class Property:
    """A property that a limit names, with the columns that hold it in each table."""

    name: str
    role: Role | None  # None for a property that is neither set nor force
    columns: list[tuple[Table, list[Column]]]
    companions: dict[Table, list[Column]] = field(default_factory=dict)  # baselines and spacers
    is_lost_force: bool = False  # the columns give the share that has gone, and not the share kept

    @property
    def first_column(self) -> Column:
        return self.columns[0][1][0]


def find_property(tables: list[Table], name: str, *, prefer_raw: bool = False) -> Property:
    """Finds the columns that hold a property. With `prefer_raw`, thickness and force go before set and retention."""
    offered = quantity_columns(tables, name)
    everything = [column for columns in offered.values() for column in columns if column.role not in COMPANIONS]
    # Beside a surer source, "Recovery (%)" may have been worked out in some other way.
    surer = [each for each in everything if each.role is not Role.RETENTION or not RECOVERY.search(each.heading.rest)]
    headed = {each.role for each in surer if not (each.quantity or each.heading.statistic)}
    if not headed.isdisjoint(SOURCES.get(fold(name), ())):
        everything = surer
    roles = {column.role for column in everything if column.heading.statistic is not Statistic.OTHER or column.is_given}
    is_lost_force = False
    if fold(name) in SOURCES:
        sources = sorted(SOURCES[fold(name)], key=lambda role: prefer_raw and role not in RAW_DIMENSIONS)
        role = next((role for role in sources if role in roles), None)
        chosen = [column for column in everything if role and column.role is role]
        if fold(name) == "force" and not chosen:
            chosen = [column for column in everything if LOST_FORCE.fullmatch(column.heading.name)]
            role = Role.FORCE_RETENTION
            is_lost_force = True
    else:
        chosen = [column for column in everything if column.answers_to(name)]
        role = chosen[0].role if chosen else parse_heading(name).role
        chosen = [column for column in (everything if role else chosen) if column.role is role]
    ids = set(map(id, chosen))
    by_table = [(table, [column for column in columns if id(column) in ids]) for table, columns in offered.items()]
    if not chosen and fold(name) not in SOURCES:  # a header such as "NBR" is taken at its word
        role = None
        by_table = [(table, [c for c in label_columns(table) if c.answers_to(name)]) for table in tables]
    if not any(columns for _, columns in by_table):
        raise _not_found(tables, everything, name)
    before = re.compile("(?:{0}){1}|{1}(?:{0})".format(FIRST, re.escape(chosen[0].heading.name if chosen else name)))
    companions = {
        table: [c for c in columns if (c.role in COMPANIONS if role else before.fullmatch(c.heading.name))]
        for table, columns in offered.items()
    }
    columns = [pair for pair in by_table if pair[1]]
    return Property(SERIES_NAMES[role] if role else name, role, columns, companions, is_lost_force)


def limit_examples(tables: list[Table]) -> Message:
    """Lists the limits that this file could take, or else a common one."""
    columns = [column for own in quantity_columns(tables).values() for column in own if column.role not in COMPANIONS]
    return _examples(columns) if columns else listed(["--limit set=30%"])


def _examples(columns: list[Column]) -> Message:
    usual = {"set": "set=30%", "retention": "retention=70%", "force": "force=80%"}
    examples = [usual[SERIES_NAMES[column.role]] for column in columns if column.role]
    for column in columns if not examples else ():
        name = column.quantity or next((part for part in reversed(column.parts) if not part.is_label), column.heading)
        examples.append(quoted(f"{name.text}=LEVEL") if " " in name.text or "(" in name.text else f"{name.text}=LEVEL")
    return listed(f"--limit {example}" for example in examples)


def _not_found(tables: list[Table], offered: list[Column], name: str) -> InputError:
    table = max(tables, key=lambda table: len(table.rows))
    sources = SOURCES.get(fold(name), ())
    quantities = {"force": ["force", "relaxation"]}.get(fold(name), ["set", "retention", "thickness"])
    as_all = [
        Answer(Message("import.they-hold", name=each), f"--quantity {each}")
        for each in (quantities if sources else [quoted(name)])
    ]
    unknown: dict[str, Column] = {}
    for column in (column for column in value_columns(table) if is_unexplained(column) and column.heading.name):
        # By the part of its header that is a word, which serves for every temperature of a wide table.
        word = next((part.text for part in reversed(column.parts) if not part.is_label), column.header)
        if (
            sum(
                each.heading.name == column.heading.name and each.block == column.block for each in value_columns(table)
            )
            == 1
        ):
            unknown.setdefault(f'"{word}"' if can_be_typed(word) else table.reference(column), column)
    answers = [
        Answer(Message("import.it-holds", header=reference, name=role), f"--column {role}={reference}")
        for reference, column in sorted(unknown.items(), key=lambda pair: not pair[1].heading.dimension)[
            :_MOST_SUGGESTED
        ]
        for role in _roles_for(column, sources)
    ]
    if label_columns(table) and not any(column.role in MEASURES or column.quantity for column in offered):
        unnamed = listed(quoted(column.header) for column in value_columns(table))
        return Question(Message("import.unnamed-quantity", place=table.place(), headers=unnamed), *as_all)
    in_rows = dict.fromkeys(c.quantity.text for c in offered if c.quantity and c.only_rows and is_unexplained(c))
    for label in [label for label in in_rows if can_be_typed(label) and sources][:_MOST_SUGGESTED]:
        holding = Message("import.it-holds", header=quoted(label), name=sources[0])
        answers.append(Answer(holding, f'--row {sources[0]}="{label}"'))
    sentences = [Message("import.no-such-property", path=table.sheet.path, name=quoted(name), headers=headers(table))]
    if offered:
        sentences.append(Message("import.possible-limits", limits=_examples(offered)))
    are_many = sum(map(is_unexplained, value_columns(table))) > min(len(unknown), _MOST_SUGGESTED)
    are_open = are_many or (not answers and bool(label_columns(table)))
    return Question(Message("import.sentences", sentences=sentences), *answers, *(as_all if are_open else []))


def _roles_for(column: Column, sources: tuple[Role, ...]) -> list[Role]:
    """Gives those sources of a property that suit the column's unit."""
    return [role for role in sources if (column.heading.dimension or SHARE) is RAW_DIMENSIONS.get(role, SHARE)]
