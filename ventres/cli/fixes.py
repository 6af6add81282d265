"""A problem's fixes as command-line flags."""

from ventres.fixes import Fix, IgnoreColumns, ReadColumn, RunJob, UseOption, UseSetting


def as_flag(fix: Fix) -> str:
    """What to type to apply a fix.

    >>> as_flag(ReadColumn("q", "Airflow", "m3/s"))
    '--column "q=Airflow [m3/s]"'
    """
    match fix:
        case ReadColumn() | IgnoreColumns():
            return f'--column "{"=".join(fix.choice)}"'
        case UseSetting(name, value):
            return f'--set "{name}={value}"'
        case UseOption(key, value):
            return f'--{key} "{value}"' if key == "sheet" else f"--{key} {value}"
        case RunJob(job):
            return f"ventres {job} FILE"
