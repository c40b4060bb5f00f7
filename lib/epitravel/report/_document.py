"""Runs the sections, and puts them together as one page that needs no other file."""

import warnings
from collections.abc import Callable
from html import escape
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from epitravel._paths import STATIC
from epitravel.errors import FitError, InputError, collected_notices, notify
from epitravel.report._look_first import look_first
from epitravel.report._next_week import next_week
from epitravel.report._present import present
from epitravel.report._section import Section, paragraph, table
from epitravel.report._situation import Situation
from epitravel.report._target import OPENING
from epitravel.report._travel import checks, unseen
from epitravel.report._where_next import next_reports
from epitravel.report._words import count, date_text, in_words, period_text, sentence
from epitravel.tidy.spacing import period_of

_OWN = Path(__file__).parent
_GRADES = {"fair": "Fair confidence", "weak": "Low confidence", "untested": "Untested"}
_PRESENT = "What is happening?"
_TRAVEL = "Does travel explain where the cases are?"
_SIMULATED = '<span class="simulated">Simulated</span> '


def document(
    situation: Situation,
    files: pd.DataFrame,
    reading_notices: list[str],
    command: str,
    progress: Callable[[str], None],
) -> str:
    with collected_notices(again=True) as notices, warnings.catch_warnings():
        # The browser draws the figures' text, with fonts that matplotlib does not have.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        warning = _join_warning(situation)
        sections, left_out = _sections(situation, progress)
    numbered = list(enumerate(sections.items(), 1))
    summary = "".join(_summary(n, question, part) for n, (question, part) in numbered)
    details = "".join(
        f'<section id="part-{n}"><h2>{question}</h2>{"".join(part.body)}</section>'
        for n, (question, part) in numbered
        if part.body
    )
    page = (
        f'{_extent(situation)}<section id="summary">{warning}{summary}'
        f"{_small_print(situation, left_out)}</section>{details}"
        f"{_record(files, [*reading_notices, *notices], command)}"
    )
    if situation.settings.simulated:
        page = f'<p class="data-note">{_SIMULATED}Every name and number here is invented.</p>{page}'
        page = page.replace("<figcaption>", f"<figcaption>{_SIMULATED}")
    name = (situation.settings.title or "").strip()
    when = date_text(situation.today)
    title = escape(f"{name}: the situation on {when}" if name else f"The outbreak on {when}")
    style = "".join(
        p.read_text(encoding="utf-8") for p in (STATIC / "outputs.css", _OWN / "page.css")
    )
    return (
        f'{OPENING}<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{title}</title><style>{style}</style></head><body><main class="epitravel">'
        f"<h1>{title}</h1>{page}</main>"
        f"<script>{(_OWN / 'tables.js').read_text(encoding='utf-8')}</script></body></html>\n"
    )


def _sections(
    situation: Situation, progress: Callable[[str], None]
) -> tuple[dict[str, Section], dict[str, str]]:
    """Return, by question, the sections that ran and why the others did not."""
    sections: dict[str, Section] = {}
    left_out: dict[str, str] = {}

    def add(question: str, make: Callable[..., Section], *earlier: Section) -> Section:
        progress(question)
        try:
            sections[question] = make(situation, *earlier)
        except (InputError, FitError) as error:
            left_out[question] = sentence(str(error))
            notify(f"the report leaves out “{question}” {left_out[question]}")
        return sections.get(question, Section(""))

    ahead = period_text(situation.settings.forecast_days)
    add(_PRESENT, present)
    checked = add(_TRAVEL, checks)
    add("Where should we look first?", look_first, checked)
    add(f"How many cases in the next {ahead}?", next_week)
    add("Where may it appear next?", next_reports, checked)
    # Others need the checks' result, but a reader needs it last.
    if _TRAVEL in sections:
        sections[_TRAVEL] = sections.pop(_TRAVEL)
    add("How many cases arrived unseen?", unseen, checked)
    return sections, left_out


def _extent(situation: Situation) -> str:
    totals, cases = situation.totals, situation.cases
    known = totals.index
    if "places" in situation.tables:
        twins = [stray.twin for stray in situation.strays if stray.twin]
        known = known.union(pd.Index(situation.tables["places"]["place"]).difference(twins))
    reached = (totals > 0).sum()
    where = count(reached, "place")
    if len(known) > reached:
        where = f"{reached:,} of {count(len(known), 'place')}"
    period, first = period_of(cases), cases["date"].min()
    if "new_cases" in cases:
        if not period.days_after:
            first -= pd.Timedelta(days=period.days - 1)
        since = f" since {date_text(first)}"
    elif not situation.running_totals.iloc[:, 0].any():
        # Totals that all open at zero may have had earlier cases taken off.
        since = f" since {date_text(period.last_day(first))}"
    else:
        since = " so far"
    return f'<p class="extent">{count(totals.sum(), "reported case")}{since}, in {where}.</p>'


def _join_warning(situation: Situation) -> str:
    if not (names := list(dict.fromkeys(stray.name for stray in situation.strays))):
        return ""
    text = (
        f"The files do not match up for {in_words(names, 3)}. Those cases are counted, but travel "
        "to and from there may be missed, and such a place may be listed under another name as "
        "having no case. The notices at the end give the remedy."
    )
    return f'<p class="data-note">{escape(text)}</p>'


def _summary(number: int, question: str, section: Section) -> str:
    heading = f'<a href="#part-{number}">{question}</a>' if section.body else question
    answer = paragraph(section.answer)
    if question == _PRESENT:
        lead, _, rest = section.answer.partition(". ")
        answer = f'<p class="lead"><strong>{escape(lead)}.</strong> {escape(rest)}</p>'
    facts = "".join(
        f"<p><strong>{escape(name)}:</strong> {escape(text)}.</p>"
        for name, text in section.facts.items()
    )
    graded = section.grade and question != _TRAVEL
    grade = f"<strong>{_GRADES[section.grade]}.</strong> " if graded else ""
    trust = f'<p class="trust">{grade}{escape(section.trust)}</p>' if section.trust else ""
    if question == _PRESENT:
        return (
            f'<div class="opening"><h2>{heading}</h2>{answer}{trust}{section.picture}{facts}</div>'
        )
    return f'<div class="answer {section.grade}"><h2>{heading}</h2>{answer}{facts}{trust}</div>'


def _small_print(situation: Situation, left_out: dict[str, str]) -> str:
    basis = ["These are reported cases, and the true number may be far higher."]
    if situation.travel == "estimated":
        basis.append("Travel was estimated from populations and distances, and not measured.")
    elif not situation.travel:
        basis.append("Travel was left out.")
    if situation.source:
        basis.append(f"That it began in {situation.source} is the analyst's assumption.")
    lines = [f"<p><strong>What this rests on.</strong> {escape(' '.join(basis))}</p>"]
    lines += [
        f"<p><strong>Not answered:</strong> {question} {escape(reason)}</p>"
        for question, reason in left_out.items()
    ]
    return f'<div class="small-print">{"".join(lines)}</div>'


def _record(files: pd.DataFrame, notices: list[str], command: str) -> str:
    items = "".join(f"<li>{escape(text)}.</li>" for text in dict.fromkeys(notices))
    return (
        '<section id="record"><h2>For the analyst: what was read and assumed</h2>'
        + table(files, "The files")
        + (f"<p><strong>Notices</strong></p><ul>{items}</ul>" if items else "")
        + paragraph(f"Made by epitravel {version('epitravel')}, with:")
        + f"<pre>{escape(command)}</pre>"
        + paragraph("The methods are explained in the book How Outbreaks Travel.")
        + "</section>"
    )
