"""Keeping the short forms of flags working."""

from __future__ import annotations

import argparse


def keep_short_forms(
    parser: argparse.ArgumentParser, flag: str, *forms: str, action: str = "store"
) -> None:
    """Accept a flag's abbreviations that a newer flag has made ambiguous."""
    dest = flag.removeprefix("--").replace("-", "_")
    parser.add_argument(*forms, dest=dest, action=action, help=argparse.SUPPRESS)
