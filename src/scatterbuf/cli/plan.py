"""Buffer a project, and say which start dates to promise."""

import argparse
import json
import re
from datetime import date
from pathlib import Path

from scatterbuf import registry
from scatterbuf.cli.progress import progress
from scatterbuf.support.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a task table (.csv, .xlsx), or a .sm or .rcp file"
    )

    deadline = (
        parser.add_argument_group("the deadline (one of these)")
        .add_mutually_exclusive_group()
        .add_argument
    )
    deadline(
        "--confidence",
        type=_share,
        metavar="P",
        help="find the due date that is met with this probability (default: 0.8)",
    )
    deadline(
        "--due",
        type=_time_or_date,
        metavar="TIME",
        help="in the table's unit, or a date if there is a --start",
    )
    deadline("--due-factor", type=float, metavar="F", help="times the shortest makespan found")

    model = parser.add_argument_group("planning").add_argument
    model("--method", choices=registry.METHODS, help="default: joint, or optimal for large plans")
    model(
        "--sigma",
        type=float,
        default=0.3,
        help="lognormal spread of tasks that give none (default: 0.3)",
    )
    model(
        "--end-weight",
        type=float,
        metavar="W",
        help="cost of finishing one unit late (default: 5 x sqrt(tasks) mean weights)",
    )
    model("--seed", type=int, default=1, help="default: 1")

    table = parser.add_argument_group("reading the table").add_argument
    table(
        "--column",
        type=_setting,
        action="append",
        default=[],
        metavar="FIELD=HEADER",
        help="for example duration='Est. time'",
    )
    table(
        "--capacity",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=UNITS",
        help="for example Dev=2",
    )
    table("--sheet", metavar="NAME", help="the worksheet with the tasks")
    table("--encoding", metavar="NAME", help="of a text file, for example cp1250")
    table("--hours-per-day", type=float, default=8, metavar="H", help="default: 8")
    table("--days-per-week", type=float, metavar="D", help="default: as many as --workdays has")

    calendar = parser.add_argument_group("the calendar").add_argument
    calendar("--start", type=_date, metavar="DATE", help="the first day, as YYYY-MM-DD")
    calendar(
        "--holidays",
        "--holiday",
        action="append",
        default=[],
        metavar="DATES",
        help="dates with commas between them, or a file with one a line",
    )
    calendar(
        "--workdays",
        type=lambda text: text.split(","),
        metavar="DAYS",
        help="default: mon,tue,wed,thu,fri",
    )

    output = parser.add_argument_group("output").add_argument
    output(
        "--output",
        "-o",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="the schedule, as .csv or .xlsx",
    )
    output(
        "--report",
        type=_page,
        action="append",
        dest="output",
        metavar="FILE",
        help="the report, as .html",
    )
    output("--json", action="store_true", help="print JSON in place of the summary")
    output("--quiet", "-q", action="store_true", help="show no progress")


def run(options: argparse.Namespace) -> int:
    # Imported here, and the planner only after the file is read, so that a refusal comes at once.
    from scatterbuf.inputs.reading import read_project
    from scatterbuf.planner.calendars.workdays import Calendar

    days_per_week = options.days_per_week
    project = read_project(
        options.file,
        columns=dict(options.column),
        capacities=dict(options.capacity),
        sheet=options.sheet,
        encoding=options.encoding,
        hours_per_day=options.hours_per_day,
        days_per_week=len(set(options.workdays or range(5)))
        if days_per_week is None
        else days_per_week,
    )
    due, holidays = options.due, [day for text in options.holidays for day in _holidays(text)]
    if options.start:
        calendar = Calendar(project, options.start, holidays, options.workdays)
        due = max(0.0, calendar.time_at_end_of(due)) if isinstance(due, date) else due
    elif isinstance(due, date) or holidays or options.workdays:
        raise InputError("--holidays, --workdays and a date for --due need a --start")

    from scatterbuf.planner.export.saving import check_destination
    from scatterbuf.planner.plan.planning import plan

    for path in options.output:
        check_destination(path, project.source)
    with progress(options.quiet):
        result = plan(
            project,
            due=due,
            due_factor=options.due_factor,
            confidence=options.confidence,
            method=options.method,
            sigma=options.sigma,
            end_weight=options.end_weight,
            seed=options.seed,
        )
    if options.start:
        result = result.on_calendar(options.start, holidays=holidays, workdays=options.workdays)
    print(json.dumps(result.to_dict(), indent=2) if options.json else result.summary(), flush=True)
    with progress(options.quiet):
        for path in options.output:
            result.save(path)
    return 0


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def _share(text: str) -> float:
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a probability, such as 0.8") from None


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date of the form YYYY-MM-DD") from None


def _time_or_date(text: str) -> float | date:
    try:
        return float(text)
    except ValueError:
        return _date(text)


def _page(text: str) -> Path:
    if Path(text).suffix.lower() != ".html":
        raise argparse.ArgumentTypeError(f"{text!r} does not end in .html")
    return Path(text)


def _holidays(text: str) -> list[date]:
    """In a file, whatever follows the date on its line is a comment."""
    try:
        if re.fullmatch(r"[\d\s,-]*", text):
            return [_date(word) for word in text.replace(",", " ").split()]
        data = Path(text).read_bytes()
        wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        lines = map(
            str.strip, data.decode("utf-16" if wide else "utf-8-sig", "replace").splitlines()
        )
        return [_date(re.split(r"[\s,;]", line)[0]) for line in lines if line and line[0] != "#"]
    except argparse.ArgumentTypeError as error:
        raise InputError(f"--holidays {text}: {error}") from None
    except OSError as error:
        raise InputError(
            f"--holidays {text}: neither dates nor a file ({error.strerror})"
        ) from None
