"""Small files in the tools' formats. Their projects start on Monday, 1 March 2027."""

import re
from importlib.util import find_spec

import pytest

from scatterbuf import check, read_project

needs_java = pytest.mark.skipif(not find_spec("mpxj"), reason="the extra `native` is not installed")
_FOLDERS = 10**6  # keeps their keys apart from those of the activities


def read(folder, name, content, **options):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_project(path, **options)


def days(table):
    """Per ID, the days of the month on which the task starts and finishes."""
    return {
        task["id"]: (int(task["early_start_date"][8:]), int(task["early_finish_date"][8:]))
        for task in check(table).activities
    }


def at(day, hour=8):
    return f"2027-03-{day:02}T{hour:02}:00:00"


def activity(number, days, **fields):
    hours = 8 * days
    return {
        "task_id": number,
        "proj_id": 1,
        "wbs_id": _FOLDERS + fields.get("proj_id", 1),
        "clndr_id": 5,
        "task_type": "TT_Task",
        "status_code": "TK_Active" if "act_start_date" in fields else "TK_NotStart",
        "task_code": f"A{number}",
        "task_name": f"Activity {number}",
        "target_drtn_hr_cnt": hours,
        "remain_drtn_hr_cnt": hours,
        **fields,
    }


def relationship(pred, succ, kind="FS", days=0):
    ends = {"task_id": succ, "pred_task_id": pred}
    return {**ends, "pred_type": f"PR_{kind}", "lag_hr_cnt": 8 * days}


def xer(activities, relationships=(), data_date=1, **tables):
    """Calendar 5 works from Monday to Friday, and calendar 7 every day."""
    projects = sorted({row["proj_id"] for row in activities})
    tables = {
        "CALENDAR": [_p6_calendar(5, range(2, 7)), _p6_calendar(7, range(1, 8))],
        "PROJECT": [
            {
                "proj_id": number,
                "proj_short_name": f"P{number}",
                "export_flag": "Y",
                "clndr_id": 5,
                "plan_start_date": at(1),
                "last_recalc_date": at(data_date),
            }
            for number in projects
        ],
        "PROJWBS": [
            {
                "wbs_id": _FOLDERS + n,
                "proj_id": n,
                "seq_num": 1,
                "proj_node_flag": "Y",
                "wbs_name": f"Site {n}",
            }
            for n in projects
        ],
        "TASK": activities,
        "TASKPRED": [
            {**row, "task_pred_id": number, "proj_id": 1}
            for number, row in enumerate(relationships, 1)
        ],
        **tables,
    }
    lines = ["ERMHDR\t20.12\t2027-01-01\tProject\tadmin\tadmin\tdb\tProject Management\tEUR"]
    for name, rows in tables.items():
        fields = list(dict.fromkeys(key for row in rows for key in row))
        lines += [f"%T\t{name}", "\t".join(["%F", *fields])] if rows else []
        lines += ["\t".join(["%R", *(str(row.get(key, "")) for key in fields)]) for row in rows]
    return re.sub(r"T(\d\d:00):00", r" \1", "\r\n".join([*lines, "%E", ""]))


def _p6_calendar(number, weekdays):
    hours = "(0||0(s|08:00|f|16:00)())"
    week = "".join(f"(0||{day}()({hours * (day in weekdays)}))" for day in range(1, 8))
    return {
        "clndr_id": number,
        "clndr_name": f"{number} days",
        "clndr_type": "CA_Base",
        "day_hr_cnt": 8,
        "clndr_data": f"(0||CalendarData()((0||DaysOfWeek()({week}))))",
    }


def element(tag, *children, **fields):
    inner = "".join(f"<{name}>{value}</{name}>" for name, value in fields.items())
    return f"<{tag}>{inner}{''.join(children)}</{tag}>"


def row(number, days, *links, **fields):
    usual = {"Name": f"Task {number}", "OutlineLevel": 1, "DurationFormat": 7}
    length = f"PT{8 * days}H0M0S"
    return element("Task", *links, UID=number, ID=number, Duration=length, **usual | fields)


def after(pred, kind=1, lag=0, unit=7):
    """The kinds are FF, FS, SF and SS from 0. A lag is in tenths of a minute, or in percent."""
    return element("PredecessorLink", PredecessorUID=pred, Type=kind, LinkLag=lag, LagFormat=unit)


def day_off(first, last):
    period = element("TimePeriod", FromDate=at(first, 0), ToDate=at(last, 23))
    return element("WeekDay", period, DayType=0, DayWorking=0)


def mspdi(*rows, special="", calendars="", others="", **settings):
    hours = (("08:00:00", "12:00:00"), ("13:00:00", "17:00:00"))
    times = element(
        "WorkingTimes", *(element("WorkingTime", FromTime=a, ToTime=b) for a, b in hours)
    )
    week = [element("WeekDay", times, DayType=day, DayWorking=1) for day in range(2, 7)]
    week += [element("WeekDay", DayType=day, DayWorking=0) for day in (1, 7)]
    standard = element(
        "Calendar", element("WeekDays", *week, special), UID=1, Name="Standard", IsBaseCalendar=1
    )
    project = element(
        "Project",
        element("Calendars", standard, calendars),
        element("Tasks", *rows),
        others,
        **{"StartDate": at(1), "CalendarUID": 1, "MinutesPerDay": 480} | settings,
    )
    return project.replace(">", ' xmlns="http://schemas.microsoft.com/project">', 1)
