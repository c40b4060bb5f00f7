"""Runs the sections, and puts them together as one page that needs no other file."""

from collections.abc import Callable
from html import escape
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from epitravel._paths import STATIC
from epitravel.errors import FitError, InputError, collected_notices
from epitravel.report import _ahead, _present
from epitravel.report._section import Section, count, date_text, paragraph, table
from epitravel.report._situation import Situation
from epitravel.report._target import OPENING

_OWN = Path(__file__).parent
_GRADES = {"fair": "Fair confidence", "weak": "Low confidence", "untested": "Untested"}


def document(
    situation: Situation,
    files: pd.DataFrame,
    reading_notices: list[str],
    command: str,
    progress: Callable[[str], None],
) -> str:
    sections: dict[str, Section] = {}
    notices = [f"{text}." for text in reading_notices]

    def add(question: str, make: Callable[..., Section], *earlier: Section) -> Section:
        progress(question)
        with collected_notices() as raised:
            try:
                section = make(situation, *earlier)
            except (InputError, FitError) as error:
                section = Section(f"This could not be worked out: {str(error).rstrip('.')}.")
        notices.extend(f"{question} {_sentence(text)}" for text in raised)
        sections[question] = section
        return section

    checked = add("Does travel explain this outbreak?", _present.checks)
    add("Do cases follow travel?", _present.against_travel)
    add("Where should we look first?", _present.risk, checked)
    add("Where will it appear next?", _ahead.next_reports, checked)
    add("What may next week bring?", _ahead.next_week)
    if "observed" in situation.tables:
        add("How many cases arrived unseen?", _present.unseen, checked)

    title = escape(
        f"Outbreak from {situation.source}: the situation on {date_text(situation.today)}"
    )
    style = "".join(
        p.read_text(encoding="utf-8") for p in (STATIC / "outputs.css", _OWN / "page.css")
    )
    numbered = list(enumerate(sections.items(), 1))
    summary = "".join(
        _summary(n, question, part) for n, (question, part) in numbered if part.answer
    )
    details = "".join(
        f'<section id="part-{n}"><h2>{question}</h2>{"".join(part.body)}</section>'
        for n, (question, part) in numbered
        if part.body
    )
    return (
        f'{OPENING}<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{title}</title><style>{style}</style></head><body><main class="epitravel">'
        f'<h1>{title}</h1>{_extent(situation)}<section id="summary">{summary}</section>{details}'
        f"{_record(files, notices, command)}</main>"
        f"<script>{(_OWN / 'tables.js').read_text(encoding='utf-8')}</script></body></html>\n"
    )


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def _extent(situation: Situation) -> str:
    try:
        totals = situation.totals
    except InputError:
        return ""  # every section gives the cause
    first, last = situation.cases["date"].agg(["min", "max"])
    return paragraph(
        f"The files hold {count(totals.sum(), 'reported case')}, in {(totals > 0).sum():,} of "
        f"{count(len(totals), 'place')}. They run from {date_text(first)} to {date_text(last)}."
    )


def _summary(number: int, question: str, section: Section) -> str:
    heading = f'<a href="#part-{number}">{question}</a>' if section.body else question
    grade = f"<strong>{_GRADES[section.grade]}.</strong> " if section.grade and number > 1 else ""
    trust = f'<p class="trust">{grade}{escape(section.trust)}</p>' if section.trust else ""
    return (
        f'<div class="answer {section.grade}"><h2>{heading}</h2>'
        f"{paragraph(section.answer)}{trust}</div>"
    )


def _record(files: pd.DataFrame, notices: list[str], command: str) -> str:
    items = "".join(f"<li>{escape(text)}</li>" for text in notices)
    return (
        '<section id="record"><h2>What was read and assumed</h2>'
        + table(files, "The files")
        + (f"<p><strong>Notices</strong></p><ul>{items}</ul>" if items else "")
        + paragraph(f"Made by epitravel {version('epitravel')}, with:")
        + f"<pre>{escape(command)}</pre>"
        + paragraph("The methods are explained in the book How Outbreaks Travel.")
        + "</section>"
    )
