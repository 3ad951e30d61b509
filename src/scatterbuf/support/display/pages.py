"""Self-contained HTML pages. Every value is escaped unless a template says otherwise."""

import base64
import hashlib
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from scatterbuf.support.atomic import Location, write_text
from scatterbuf.support.fingerprint import PACKAGE


def write_page(path: Location, template: str, /, **values: Any) -> None:
    """`template` is a path in the package.

    It may extend, import and include the files in its own folder and those beside this file.
    Templates that it imports see `values` too.
    """
    own = PACKAGE / template
    environment = Environment(
        loader=FileSystemLoader(
            [own.parent, PACKAGE / "support" / "display" / "templates", PACKAGE]
        ),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= values
    environment.filters["sha256"] = _sha256
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    write_text(path, environment.get_template(template).render())


def _sha256(script: str) -> str:
    """A page's security policy names its one script by this digest, so no other can run."""
    return base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
