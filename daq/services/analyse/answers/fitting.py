"""Saved answers and typed options together, as the hints for one file and as the answers to save."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from config.errors import InputError
from daq.services.analyse.answers.file import Answers, ColumnAnswer, RowAnswer, read_answers
from daq.services.analyse.answers.places import Places
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog, listed, rows_listed
from daq.services.importer.layout.columns import SHARED_ROLES
from daq.services.importer.layout.finder import read_tables
from daq.services.importer.layout.vocabulary import Role
from daq.text.message import Message

_OF_A_CLIMATE = (Role.CLIMATE, Role.DURATION)


@dataclass(frozen=True)
class Given:
    """All that the user has said about reading tables."""

    typed: Hints
    saved: Answers = field(default_factory=Answers)
    file: Path | None = None  # of the saved answers
    climates: Sequence[Path] = ()  # the climate and history files, which share the options

    @classmethod
    def of(cls, typed: Hints, file: Path | None, climates: Iterable[Path | None] = ()) -> "Given":
        return cls(typed, read_answers(file) if file else Answers(), file, [path for path in climates if path])

    @cached_property
    def not_overruled(self) -> Answers:
        """The saved answers that no typed option replaces, whatever the table."""
        typed = Answers.of(self.typed)
        roles = set(self.typed.roles.values()).difference(SHARED_ROLES)  # those add to the saved ones
        contradicted = {*typed.missing, *({"0": "none", "none": "0"}.get(mark) for mark in typed.missing)}
        kept = {
            "missing": tuple(mark for mark in self.saved.missing if mark not in contradicted),
            "units": {name: unit for name, unit in self.saved.units.items() if name.lower() not in typed.units},
            "columns": tuple(each for each in self.saved.columns if each.role.lower() not in roles),
        }
        return self.saved.model_copy(update=dict.fromkeys(typed.settings) | kept)

    def with_typed(self, saved: Answers) -> Answers:
        """Adds the typed options that are about no single column or row."""
        typed = Answers.of(self.typed)
        added = {"missing": (*saved.missing, *typed.missing), "units": saved.units | typed.units}
        return saved.model_copy(update=typed.settings | added)

    def hints(self, saved: Answers) -> Hints:
        """Gives the hints of these saved answers and of the typed options."""
        if not self.file:
            return self.typed
        hints, typed = self.with_typed(saved).to_hints(), self.typed
        return replace(
            hints,
            roles={**hints.roles, **typed.roles},
            rows={**hints.rows, **typed.rows},
            materials=typed.materials,
            saved=frozenset({*hints.roles, *hints.rows} - {*typed.roles, *typed.rows}),
        )


class Fit:
    """What the user has said, applied to one table, or without a table to the climate files alone."""

    def __init__(self, given: Given, table: Path | None) -> None:
        self._given = given
        self._table = table
        saved, typed = given.not_overruled, given.typed
        self._columns = [each for each in saved.columns if not self._is_retyped(each)]
        self._rows = [each for each in saved.rows if each.key not in typed.rows and not self._is_covered(each)]
        columns = tuple(each for each in self._columns if self._applies(each))
        rows = tuple(each for each in self._rows if not table or self._in_table.rows_of(each.key))
        self._used = saved.model_copy(update={"columns": columns, "rows": rows})
        # A climate file may be named later, and a header can do no harm where it is not found.
        for_climates = [each for each in self._columns if not table or each.role.lower() in (*_OF_A_CLIMATE, Role.DATE)]
        columns += tuple(each for each in for_climates if not each.may_be_a_letter)
        rows += tuple(each for each in self._rows if each.label)  # which may also name a part of a title
        self.hints = given.hints(self._used.model_copy(update={"columns": columns, "rows": rows}))

    @property
    def dropped(self) -> list[Message]:
        """Says which answers about one particular column or row no longer find it."""
        file = self._given.file
        columns = [each for each in self._columns if each.letter and each not in self._used.columns]
        used = set(self._used.rows)
        rows = [quoted(each.text) for each in self._rows if each.text and each not in used]
        return [
            *(Message("answers.column-moved", file=file, option=_option(each)) for each in columns),
            *([Message("answers.rows-changed", file=file, count=len(rows), rows=listed(rows))] if rows else []),
        ]

    @property
    def facts(self) -> list[Message]:
        """Says which saved answers are used, and which are about nothing in this table."""
        if not self._given.file:
            return []
        used, name = self._used, self._given.file.name
        options = [
            *(f"--{option} {_typable(value)}" for option, value in used.settings.items()),
            *(f"--missing {_typable(mark)}" for mark in used.missing),
            *(f"--unit {_typable(of)}={unit}" for of, unit in used.units.items()),
            *map(_option, used.columns),
            *([listed(map(_option, used.rows))] if used.rows else []),
        ]
        facts = [Message("answers.used", file=name, options=options) if options else Message("answers.none", file=name)]
        applied = {*used.columns, *used.rows}
        answers: list[ColumnAnswer | RowAnswer] = [*self._columns, *self._rows]
        if unused := [_option(each) for each in answers if each not in applied]:
            facts.append(Message("answers.unused", options=listed(unused)))
        return facts

    def to_save(self) -> tuple[Answers, list[Message]]:
        """Gives the saved answers brought up to date, and says which typed options could not be saved."""
        typed, used = self._given.typed, {*self._used.columns, *self._used.rows}
        # One by header or label may apply again; one that has lost its particular column or row never will.
        columns = [each for each in self._columns if not each.letter or each in used]
        columns += [self._places(role).column_answer(key, role) for key, role in typed.roles.items()]
        rows = [each for each in self._rows if not each.text or each in used]
        unsafe = []
        for key, role in typed.rows.items():
            answers, numbers = self._in_table.row_answers(key, role)
            rows += answers
            unsafe += numbers
        places = {"columns": tuple(dict.fromkeys(columns)), "rows": tuple(dict.fromkeys(rows))}
        notes = [Message("answers.rows-not-saved", rows=rows_listed(unsafe))] if unsafe else []
        return self._given.with_typed(self._used).model_copy(update=places), notes

    def _applies(self, answer: ColumnAnswer) -> bool:
        return self._places(answer.role).has_column(answer)

    def _is_retyped(self, answer: ColumnAnswer) -> bool:
        places = self._places(answer.role)
        own = places.columns_of(answer.key)
        beside = (key for key, role in self._given.typed.roles.items() if self._places(role) is places)
        return any(key == answer.key or own & places.columns_of(key) for key in beside)

    def _is_covered(self, answer: RowAnswer) -> bool:
        """Whether the typed options are about all of its rows."""
        own = self._in_table.rows_of(answer.key)
        return bool(own) and own <= self._typed_rows

    @cached_property
    def _typed_rows(self) -> set[tuple[str, int]]:
        return {place for key in self._given.typed.rows for place in self._in_table.rows_of(key)}

    def _places(self, role: str) -> Places:
        return self._in_climates if role.lower() in _OF_A_CLIMATE and self._given.climates else self._in_table

    @cached_property
    def _in_table(self) -> Places:
        return _survey(self._table, self._given.hints(self._given.not_overruled)) if self._table else Places([], [])

    @cached_property
    def _in_climates(self) -> Places:
        hints = self._given.hints(self._given.not_overruled)
        roles = {key: role for key, role in hints.roles.items() if role in _OF_A_CLIMATE}
        found = [_survey(path, replace(hints, sheet=None, roles=roles, rows={})) for path in self._given.climates]
        return Places([], [table for each in found for table in each.tables])


def _survey(path: Path, hints: Hints) -> Places:
    """Finds a file's tables with all the hints, or failing that without the saved columns, which may be the cause."""
    log = ImportLog()
    try:
        tables = read_tables(path, hints, log)
    except InputError:
        roles = {key: role for key, role in hints.roles.items() if key not in hints.saved}
        if roles != hints.roles:
            return _survey(path, replace(hints, roles=roles))
        tables = []  # reading it in earnest says why
    return Places(log.account.sheets, tables)


def _option(answer: ColumnAnswer | RowAnswer) -> str:
    return f"--{'column' if isinstance(answer, ColumnAnswer) else 'row'} {answer.role}={_typable(answer.key)}"


def _typable(text: str) -> str:
    return text if text.replace("-", "").replace(".", "").isalnum() and len(text) < 60 else quoted(text)
