"""Self-contained HTML pages. Every value is escaped unless a template says otherwise."""

from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from scatterbuf.support.atomic import Location, write_text
from scatterbuf.support.fingerprint import PACKAGE


def write_page(path: Location, template: str, **values: Any) -> None:
    """`template` is a path in the package. It may extend and import those beside this file."""
    environment = Environment(
        loader=FileSystemLoader([PACKAGE, PACKAGE / "support" / "templates"]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    write_text(path, environment.get_template(template).render(values))
