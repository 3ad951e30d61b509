"""Self-contained HTML pages. Every value is escaped unless a template says otherwise."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from scatterbuf.storage.atomic import Location, write_text


def write_page(path: Location, template: str, **values: Any) -> None:
    environment = Environment(
        loader=PackageLoader("scatterbuf.reporting"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    write_text(path, environment.get_template(template).render(values))
