"""The templates of pages and pictures. Whatever is put in one is escaped."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from ventres.fixes import for_a_workbook
from ventres.reports.styles import xml_safe


@cache
def _templates() -> Environment:
    loader = PackageLoader("ventres", "")
    templates = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals["for_a_workbook"] = for_a_workbook
    compact = {"ensure_ascii": False, "separators": (",", ":")}
    templates.policies["json.dumps_kwargs"] = compact
    return templates


def render(template: str, **values: Any) -> str:
    """`template` is a path inside the package."""
    return xml_safe(_templates().get_template(template).render(values), None)
