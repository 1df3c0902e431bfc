"""Readers as unforgiving as the programs that the exports are for. They share no code with them."""

import csv
import json
import re

MAC = r"([0-9a-f]{2}:){5}[0-9a-f]{2}"
JAVA_FLOAT = r"-?\d+(\.\d+)?(E-?\d+)?"


def csv_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file, strict=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def strict_json(text):
    def refuse(word):
        raise ValueError(f"{word} is not JSON")

    return json.loads(text, parse_constant=refuse)


def ascii_lines(path):
    text = path.read_bytes().decode("ascii")
    assert text.endswith("\n") and "\r" not in text and "\t" not in text
    return text.splitlines()


def place_map(path, anyplace):
    """[(position, {MAC: dBm})] for each row of an Anyplace or an Airplace radio map."""
    lines = ascii_lines(path)
    if anyplace:
        assert lines.pop(0) == "# NaN -110"
    header, *rows = (line.replace(", ", " ").split(" ") for line in lines)
    start = ["#", "X", "Y", "HEADING"] if anyplace else ["#", "X", "Y"]
    assert header[: len(start)] == start
    macs = header[len(start) :]
    assert all(re.fullmatch(MAC, mac) for mac in macs)
    found = []
    for row in rows:
        assert all(re.fullmatch(JAVA_FLOAT, cell) for cell in row)
        assert not anyplace or row[2] == "0"
        levels = row[len(start) - 1 :]
        assert all(len(cell.partition(".")[2]) <= 1 for cell in levels)
        found.append((tuple(map(float, row[:2])), dict(zip(macs, map(float, levels), strict=True))))
    return found


def anyplace_log(path):
    """{time: (latitude, longitude, floor, building, {MAC: dBm})}"""
    scans = {}
    for line in ascii_lines(path):
        if not line.startswith("# Timestamp,"):
            time, latitude, longitude, heading, mac, rss, floor, building = line.split(" ")
            assert re.fullmatch(MAC, mac) and float(heading) == 0
            place = (float(latitude), float(longitude), int(floor), building)
            scan = scans.setdefault(int(time), (*place, {}))
            assert scan[:4] == place and mac not in scan[4]
            scan[4][mac] = int(rss)
    return scans


def find3_store(*paths):
    """What a FIND3 server keeps, {t: (label, readings)}. No scan may be rejected or overwritten."""
    kept = {}
    for path in paths:
        for scan in map(strict_json, ascii_lines(path)):
            assert scan["f"].strip() and scan["d"].strip() and scan["s"]["wifi"]
            assert isinstance(scan["t"], int) and scan["t"] not in kept
            assert all(isinstance(level, int) for level in scan["s"]["wifi"].values())
            kept[scan["t"]] = (scan["l"].strip().lower(), scan["s"]["wifi"])
    return kept
