"""Printing findings."""

from __future__ import annotations

from collections.abc import Iterable

from .core.errors import StripwiseError
from .core.findings import Finding, Severity


def as_finding(code: str, error: StripwiseError, key: str | None = None) -> Finding:
    """Return an error as a finding. The last sentence of its message is the fix."""
    problem, stop, fix = str(error).rpartition(". ")
    problem, fix = (f"{problem}.", fix) if stop else (fix, "Correct the file.")
    return Finding(code=code, severity=Severity.ERROR, problem=problem, fix=fix, key=key)


def describe(finding: Finding) -> str:
    """Return a finding on one line: the key that it concerns, the message, and its code."""
    strip = f"strips.{finding.strip}" if finding.strip else None
    where = ".".join(part for part in (strip, finding.key) if part)
    return f"{where}{': ' * bool(where)}{finding.message} [{finding.code}]"


def print_findings(findings: Iterable[Finding]) -> None:
    """Print findings, one a line."""
    for finding in findings:
        print(f"{finding.severity}: {describe(finding)}")
