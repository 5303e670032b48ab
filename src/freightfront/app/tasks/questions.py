"""The reader's doubts as questions. A message that names a flag gets a button for each way to set it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...readers.sheets.book import Book
from ..choices import START, Choice, label_of

_QUOTATION = re.compile(r"""(?<!\w)('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")""")  # the user's own text
_TABLE_ROLES = ("cost", "time", "charge", "capacity", "load", "unused")
_ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Chinese",
}


class Answer(NamedTuple):
    label: str
    choices: tuple[Choice, ...]


class Question(NamedTuple):
    text: str
    answers: list[Answer]


def questions(message: str, book: Book | None, made: Sequence[Choice]) -> list[Question]:
    """What the message leaves open, given the choices that were made."""
    found = [*_about_cells(message, book), *_about_the_file(_QUOTATION.sub("", message), book)]
    open_ones = (
        Question(text, [answer for answer in answers if not set(answer.choices) <= set(made)])
        for text, answers in found
    )
    return [question for question in open_ones if question.answers]


def _answer(*choices: Choice) -> Answer:
    return Answer(label_of(choices), choices)


def _about_cells(message: str, book: Book | None) -> Iterator[Question]:
    if book is None or not book.suggested:
        return
    flag = "|".join(map(re.escape, sorted(book.suggested, key=len, reverse=True)))
    answers = []
    for together in re.findall(f"(?:{flag})(?: (?:{flag}))*", message):
        settings = [book.suggested[each] for each in re.findall(flag, together)]
        where, _, role = settings[0].rpartition("=")
        if role == "ROLE":
            answers += [_answer(Choice("read_as", f"{where}={each}")) for each in _TABLE_ROLES]
        else:
            answers.append(_answer(*(Choice("read_as", setting) for setting in settings)))
    yield Question(
        "What do the marked cells hold?" if len(answers) > 1 else "Is this what you mean?", answers
    )


def _about_the_file(message: str, book: Book | None) -> Iterator[Question]:
    if "--decimal" in message:
        yield Question(
            "How are decimals written in this file?",
            [
                Answer("With a point, as in 1,234.5", (Choice("decimal", "point"),)),
                Answer("With a comma, as in 1.234,5", (Choice("decimal", "comma"),)),
            ],
        )
    if "(--rows" in message:
        yield Question(
            "What are the rows of the table?",
            [
                Answer("Origins, which send", (Choice("rows", "origins"),)),
                Answer("Destinations, which receive", (Choice("rows", "destinations"),)),
            ],
        )
    if "Add --profit" in message:
        yield Question(
            "Is the aim the most profit?", [Answer("Yes, maximise the profit", (Choice("profit"),))]
        )
    if re.search("with --sheet(?! too)", message) and book is not None and len(book.sheets) > 1:
        yield Question("Which sheets count?", list(_sheet_answers([sheet.name for sheet in book.sheets])))
    if "for --start" in message and message.startswith("Not read"):
        yield Question("Should the plans show what they save?", [_answer(START)])
    if "is not UTF-8" in message:
        yield Question(
            "If the names look wrong, which alphabet is the file in?",
            [Answer(name, (Choice("encoding", code),)) for code, name in _ENCODINGS.items()],
        )


def _sheet_answers(names: list[str]) -> Iterator[Answer]:
    for name in names:
        yield Answer(f"Only {name}", (Choice("sheets", name),))
    for name in names if len(names) > 2 else ():
        yield Answer(f"All but {name}", tuple(Choice("sheets", other) for other in names if other != name))
