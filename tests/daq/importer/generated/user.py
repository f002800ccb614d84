"""A user who gives a file to `analyse`, and answers its questions with the options that their text offers."""

import re
import shlex
from dataclasses import dataclass, field
from enum import StrEnum

from tests.daq.importer.generated.judge import difference

_MOST_QUESTIONS = 3
_NOT_A_VALUE = r"(?:and|or|one|out|says|to|for|with|if|is|the)\b"  # as in "Check --spacer and the unit"
_OPTION = rf"""--[a-z-]+ (?!{_NOT_A_VALUE})(?:"[^"]*"|'[^']*'|[^\s"'])+?(?=[.,;:]?(?:\s|$)|\)[.,;]?(?:\s|$))"""
_ADVICE = re.compile(rf"({_OPTION}(?: {_OPTION})*)(?: \(or ([^)]*)\))?")
_PLACEHOLDER = re.compile(r"HEADER|LABEL|NAME|DATE|VALUE|LEVEL|UNIT|TEXT|ROLE")


class Outcome(StrEnum):
    RIGHT = "right"
    RIGHT_WARNED = "right with a warning"
    ANSWERED = "asked, answered"
    DEAD_END = "asked, dead end"
    MISREAD_WARNED = "misread with a warning"
    MISREAD = "misread silently"
    CRASH = "crash"


READ_RIGHT = (Outcome.RIGHT, Outcome.RIGHT_WARNED)


@dataclass
class Verdict:
    outcome: Outcome
    story: list  # what was asked, answered, warned of and wrong
    bad_advice: list = field(default_factory=list)  # options that were rejected, or brought back their question


def try_case(case, analyse):
    result = analyse([str(case.path), *case.options])
    if "crash" in result:
        return Verdict(Outcome.CRASH, [result["crash"]])
    if "rejected" in result:
        return Verdict(Outcome.DEAD_END, [result["rejected"]])
    if "question" in result:
        return _answer(case, analyse, result["question"])
    fault, warnings = difference(case, result["materials"]), result["warnings"]
    if fault:
        return Verdict(Outcome.MISREAD_WARNED if warnings else Outcome.MISREAD, [fault, *warnings])
    return Verdict(Outcome.RIGHT_WARNED if warnings else Outcome.RIGHT, warnings)


def _answer(case, analyse, first_question):
    """Tries every answer to a question, then every answer to the questions that those bring."""
    verdict, open_questions = Verdict(Outcome.DEAD_END, [first_question]), [(case.options, first_question)]
    for _ in range(_MOST_QUESTIONS):
        asked, open_questions = open_questions, []
        for given, question in asked:
            for advised in advised_options(question, case.known):
                options = _with(given, advised)
                if options in (None, given):
                    continue
                result = analyse([str(case.path), *options])
                said = result.get("question") or result.get("rejected") or result.get("crash")
                said = said or difference(case, result["materials"], may_choose=True)
                verdict.story.append(f"{shlex.join(options)} -> {said or 'right'}")
                if "crash" in result:
                    return Verdict(Outcome.CRASH, verdict.story, verdict.bad_advice)
                if "rejected" in result or said == question or _names_nothing(result):
                    verdict.bad_advice.append(verdict.story[-1])
                elif "question" in result:
                    open_questions.append((options, said))
                elif not said:
                    verdict.outcome = Outcome.ANSWERED
        if verdict.outcome == Outcome.ANSWERED:
            break
    return verdict


def _names_nothing(result):
    return bool(re.search(r"no-such-(column|row|sheet|material)", result.get("code", "")))


def _with(given, advised):
    """Adds options to those given, or gives None if they would change the limit to another property."""
    added = list(zip(advised[::2], advised[1::2], strict=True))
    limited = given[given.index("--limit") + 1].rpartition("=")[0]
    if any(flag == "--limit" and value.rpartition("=")[0] != limited for flag, value in added):
        return None
    return (*given, *(word for pair in added if pair[0] != "--limit" for word in pair))


def advised_options(message, known):
    """Each answer in a message, split as a shell would. Placeholders and examples are filled from `known`."""
    answers = []
    for options, others in _ADVICE.findall(message):
        *start, last = shlex.split(options)
        name = last[: last.find("=") + 1]
        for value in (last, *(name + other for other in re.split(r", (?:or )?| or ", others) if other.isalnum())):
            words = [*start, value]
            filled = [_filled(flag, text, known) for flag, text in zip(words[::2], words[1::2], strict=True)]
            if all(filled):
                answers.append(tuple(word for pair in filled for word in pair))
    return list(dict.fromkeys(answers))


def _filled(flag, text, known):
    if flag in known:
        return flag, known[flag]
    role, _, value = text.rpartition("=")
    if value == "HEADER" and known.get(role):
        return flag, f"{role}={known[role]}"
    return None if _PLACEHOLDER.fullmatch(value) or _PLACEHOLDER.fullmatch(role) else (flag, text)
