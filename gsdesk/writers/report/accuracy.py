"""The chapters on accuracy, and on weak spots."""

import math

from gsdesk.evaluation.assessment import Assessment, Test
from gsdesk.evaluation.breakdown import UNKNOWN, split
from gsdesk.model.units import METRES_PER
from gsdesk.model.words import counted
from gsdesk.writers.report.figures import FloorFigures, distribution
from gsdesk.writers.report.pages import Pages
from gsdesk.writers.report.wording import NONE, day, length, name, percent

_LENGTHS = {
    "mean": "Mean error",
    "median": "Median error: half of the fixes are closer",
    "p75": "75% of the fixes are within",
    "p90": "90% of the fixes are within",
    "p95": "95% of the fixes are within",
    "max": "Largest error",
    "rmse": "Root mean square error",
}
_MOST_PARTS = 12


def accuracy(pages: Pages, facts: Assessment, test: Test) -> None:
    unit, verdict = facts.project.display.unit, test.verdict
    pages.chapter("Accuracy, estimated" if test.left_out else "Accuracy")
    if test.left_out:
        how = (
            f"With no test scans, the survey stands in for them ({test.left_out}). Each part was "
            "located on a map made without it."
        )
    else:
        how = "Each test scan was located from its Wi-Fi readings and the map alone."
        if test.tracked:
            how = "Each test scan was located on the map, and the fixes smoothed along each walk."
    limit = verdict.requirement.limit(unit)
    misses = [
        f"{count:,} {what}"
        for count, what in (
            (verdict.too_far, "further off"),
            (verdict.wrong_floor, "on the wrong floor"),
            (verdict.no_fix, "with no fix"),
        )
        if count
    ]
    pages.text(
        how,
        "The position found is called a fix, and its error is the horizontal distance from the "
        f"true position. Of {counted(verdict.scans, 'scan')}, {verdict.within:,} fell within "
        f"{limit}" + (f", leaving {', '.join(misses)}." if misses else "."),
    )
    pages.figure(
        distribution(test, unit, pages.width / 72),
        "The requirement is met when the curve passes through or above the dot. Scans with no "
        "fix or on the wrong floor are within no distance.",
    )
    _figures(pages, facts, test)
    for by in ("floor", "device", "date"):
        _split(pages, test, by, unit)


def weak_spots(pages: Pages, facts: Assessment, test: Test, figures: FloorFigures) -> None:
    unit, per = facts.project.display.unit, METRES_PER[facts.project.display.unit]
    pages.chapter("Weak spots and advice")
    if test.weak_spots:
        pages.text(
            "These places did clearly worse than the rest, and are ringed on the "
            f"{'plans' if len(facts.floors) > 1 else 'plan'} below. Each cause is the likeliest "
            "that the data shows, and is best confirmed on site."
        )
        rows = [
            [
                str(number),
                f"Floor {name(spot.floor)}, " * (len(facts.floors) > 1)
                + ", ".join(
                    f"{a}\xa0{v / per:z,.0f}" for a, v in zip("xy", spot.xy, strict=True)
                ).replace("-", "−"),
                f"{length(spot.error, unit)} in {counted(len(spot.rows), 'scan')}"
                if math.isfinite(spot.error)
                else "No fix",
                spot.cause,
                spot.advice,
            ]
            for number, spot in enumerate(test.weak_spots, 1)
        ]
        header = ["No.", f"Place ({unit})", "Mean error", "Likely cause", "Advice"]
        pages.table(header, rows, [0.42, 1.35, 1.1, 2.4, 2.1], words=5)
    elif test.accuracy.scored:
        pages.text("No place did much worse than the rest.")
    else:
        pages.text("No scan got a fix, so no place can be told from another.")
    tested = set(test.scans.floor.tolist())
    for floor in (floor for floor in facts.floors if floor in tested):
        pages.figure(
            figures.errors(floor, test),
            "The mean error round each place. Where there is no colour, no fix was scored.",
        )
    pages.heading("Across the site")
    for finding in test.findings:
        pages.item("", f"{finding.text} {finding.advice}")
    for advice in _general_advice(test, unit):
        pages.item("", advice)


def _general_advice(test: Test, unit: str) -> list[str]:
    verdict, advice = test.verdict, []
    if not verdict.passed and math.isfinite(verdict.reached):
        per = METRES_PER[unit]
        reached = math.ceil(10 * verdict.reached / per) / 10 * per  # rounding down would not pass
        advice.append(
            f"As it stands, the map achieves {verdict.requirement.percent:g}% within "
            f"{length(reached, unit)}. To do better, start with the weak spots, then test again."
        )
    if test.left_out:
        advice.append(
            "Before relying on the estimate, take test scans at known positions, on another day "
            "and with the phones that will be used."
        )
    elif not verdict.is_clear:
        advice.append(
            "To settle the verdict, test at more places. More scans at the same places add little."
        )
    return [*advice, "Test again when access points, walls or large furniture are moved."]


def _figures(pages: Pages, facts: Assessment, test: Test) -> None:
    unit, found = facts.project.display.unit, test.accuracy
    shares = {}
    if len(facts.floors) > 1:
        shares["right_floor"] = "Fixes on the right floor"
    if not test.left_out:
        shares["inside_radius"] = "True position inside the fix's 90% circle"

    def shown(key: str, value: float) -> str:
        return length(value, unit) if key in _LENGTHS else percent(value)

    rows = []
    for key, title in (_LENGTHS | shares).items():
        bounds = [shown(key, bound) for bound in test.confidence.bounds.get(key, ())]
        span = " to ".join(bounds) if len(set(bounds)) == 2 else NONE
        rows.append([title, shown(key, getattr(found, key)), span])
    rows.append(["Scans with no fix", f"{test.verdict.no_fix:,} ({percent(found.no_fix)})", NONE])
    note = f"The errors are those of the {counted(found.scored, 'scan')} that got a fix"
    note += ", on any floor." if test.verdict.wrong_floor else "."
    if test.confidence.bounds:
        note += (
            f" The intervals come from resampling the {test.confidence.resampled}, each as a "
            "whole, because scans taken together share their errors."
        )
    header = ["Measure", "Estimate" if test.left_out else "Result", "95% confidence interval"]
    pages.table(header, rows, [2.6, 1, 1.6], note=note)


def _split(pages: Pages, test: Test, by: str, unit: str) -> None:
    parts = split(test.fixes, test.scans, by)
    if len(parts) < 2:
        return
    note, within = "", test.share_within(by)
    if by != "floor" and len(parts) > _MOST_PARTS:
        note = f"The {_MOST_PARTS} with most scans, of {len(parts):,}."
        largest = sorted(parts, key=lambda part: -part.accuracy.scans)[:_MOST_PARTS]
        parts = [part for part in parts if part in largest]
    requirement, rows = test.verdict.requirement, []
    for part in parts:
        found = part.accuracy
        share = within.get(part.label, within.get("", math.nan))
        rows.append(
            [
                day(part.label) if by == "date" and part.label != UNKNOWN else name(part.label),
                f"{found.scans:,}",
                percent(found.no_fix),
                *(length(value, unit) for value in (found.mean, found.median, found.p90)),
                percent(share, against=requirement.percent),
            ]
        )
    pages.heading(f"By {by}")
    header = [by.capitalize(), "Scans", "No fix", "Mean", "Median", "90% within"]
    pages.table(
        [*header, f"Within {requirement.limit(unit)}"],
        rows,
        [2, 0.8, 0.8, 0.9, 0.9, 1.1, 1.3],
        note=note,
    )
