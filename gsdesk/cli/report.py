"""gsdesk report"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from gsdesk.cli.common import JsonOption, MapOption, ProjectArgument, emit, progress_bar, warn


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text)


def command(
    project: ProjectArgument,
    out: Annotated[Path, typer.Argument(metavar="OUT.pdf", help="The file to write.")],
    requirement: Annotated[
        str | None,
        _option("--require", "TEXT", "Such as '90% within 5 m'. Default: the project's."),
    ] = None,
    map_name: MapOption = None,
    method: Annotated[str, _option("--method", "NAME", "The localization method.")] = "mgs",
    track: Annotated[bool, typer.Option("--track", help="Smooth fixes along each walk.")] = False,
    client: Annotated[str | None, _option("--client", "NAME", "Who it is for.")] = None,
    author: Annotated[str | None, _option("--author", "NAME", "Who did the survey.")] = None,
    unit: Annotated[str | None, _option("--unit", "m|ft", "Default: the project's.")] = None,
    paper: Annotated[
        str | None, _option("--paper", "a4|letter", "Default: a4, or letter with feet.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Write the client's PDF report: pass or fail, coverage, accuracy and advice."""
    from gsdesk.storage.project_file import load_project
    from gsdesk.writers.report.writing import write_report

    site = load_project(project)
    with progress_bar("Writing the report") as progress:
        report = write_report(
            site,
            out,
            map_name=map_name,
            method=method,
            track=track,
            requirement=requirement,
            client=client,
            author=author,
            unit=unit,
            paper=paper,
            progress=progress,
        )
    for warning in report.warnings:
        warn(warning)
    verdict = report.verdict
    result = {
        "out": out,
        "passed": verdict.passed if verdict else None,
        "clear": verdict.is_clear if verdict else None,
        "estimate": report.estimate,
        "simulated": site.simulated,
        "verdict": asdict(verdict) | {"share": verdict.share} if verdict else None,
        "accuracy": asdict(report.accuracy) if report.accuracy else None,
        "warnings": report.warnings,
    }
    emit(as_json, result, f"{report.summary}\nWrote {out}.")
