"""A small invented file for each log reader, and the scans that it holds."""

import json
from dataclasses import dataclass

from gsdesk.readers.base import Notes
from gsdesk.readers.registry import log_reader
from tests.readers.imported import document_of

A, B, C = "a4:00:00:10:20:01", "a4:00:00:10:20:0b", "5c:00:00:77:88:99"
TWO_SCANS = [{A: -61, B: -72}, {A: -55, C: -100}]


@dataclass(frozen=True)
class Sample:
    format: str
    file_name: str
    text: str
    scans: list


def read(text, name="log", format=None):
    document, notes = document_of(text, name), Notes(name)
    return log_reader(document, format).read(document, notes), notes


def readings(scans):
    return [scans.readings(row) for row in range(len(scans))]


def _tabbed(text):
    return text.replace("→", "\t")


def _termux(*entries):
    keys = ("bssid", "frequency_mhz", "rssi", "ssid", "timestamp")
    return json.dumps([dict(zip(keys, e, strict=True)) for e in entries], indent=2) + "\n"


def _heatmap_point(x, y, levels):
    results = {
        mac: {"bssid": mac, "ssid": "Lab", "frequency": 2437, "signal_mbm": float(level)}
        for mac, level in levels.items()
    }
    connected = {"mac": A, "bssid": C, "signal_mbm": -30.0, "scan_results": results or []}
    return {"x": x, "y": y, "failed": False, "result": connected}


GETSENSORDATA_HEADER = """\
% LogFile created by the 'GetSensorData' App for Android.
% Date of creation: Mon Mar 03 10:00:00 GMT+01:00 2025
% Manufacturer:   \tAcme
% Model:          \tTab 3
% WIFI data: 'WIFI;AppTimestamp(s);SensorTimeStamp(s);Name_SSID;MAC_BSSID;Frequency;RSS(dBm);'
"""

SAMPLES = {
    "getsensordata": Sample(
        "getsensordata",
        "logfile_2025_03_03_10_00_00.txt",
        GETSENSORDATA_HEADER
        + f"""\
POSI;1.000;7;48.10000000;11.50000000;-1;4
ACCE;1.500;5000.100;0.1;0.2;9.8;3
WIFI;2.000;5000.500;Café;Süd;{A};5180;-61
WIFI;2.000;4980.500;;{B};2437;-72
BLE4;2.100;iBeacon;{C};-70;-59;1;2;abc
WIFI;4.000;5002.500;Café;Süd;{A};5180;-55
WIFI;4.000;5002.400;Shop;{C};-100
POSI;5.000;8;48.10040000;11.50000000;-1;4
""",
        TWO_SCANS,
    ),
    "competition": Sample(
        "competition",
        "trace.txt",
        _tabbed(f"""\
#→startTime:1700000000000
#→SiteID:1→SiteName:Hall→FloorId:2→FloorName:F2
#→Brand:Acme→Model:P1→AndroidName:9→APILevel:28→
1700000005000→TYPE_WAYPOINT→14.5→28.25
1700000002000→TYPE_WIFI→Café Süd→{A}→-61→5180→1700000001500
1700000002000→TYPE_WIFI→→{A}→-40→5180→1699999990000
1700000002000→TYPE_WIFI→→{B}→-72→2437→1699999980000
1700000001000→TYPE_WAYPOINT→10.5→20.25
1700000003000→TYPE_DIST1→1→2
1700000004000→TYPE_WIFI→Café Süd→{A}→-55→5180→1700000003500
1700000004000→TYPE_WIFI→Shop→{C}→-100→2412→1700000003600
#→endTime:1700000006000
"""),
        TWO_SCANS,
    ),
    "anyplace": Sample(
        "anyplace",
        "rss-log.txt",
        f"""\
# Timestamp, X, Y, HEADING, MAC Address of AP, RSS, Floor, BUID
1700000002000 48.100021 11.500034 87.5 {A} -61 -1 building_demo
1700000002000 48.100021 11.500034 87.5 {B} -72 -1 building_demo
# Timestamp, X, Y, HEADING, MAC Address of AP, RSS, Floor, BUID
1700000004000 48.100031 11.500034 5.0E-4 {A} -55 -1 building_demo
1700000004000 48.100031 11.500034 5.0E-4 {C} -100 -1 building_demo
""",
        TWO_SCANS,
    ),
    "airplace": Sample(
        "anyplace",
        "rss-log-hall.txt",
        f"""\
# Timestamp, X, Y, MAC Address of AP, RSS
1700000002000 4.5 12.25 {A} -61
1700000002000 4.5 12.25 {B} -72
# Timestamp, X, Y, MAC Address of AP, RSS
1700000004000 6.5 12.25 {A} -55
1700000004000 6.5 12.25 {C} -100
""",
        TWO_SCANS,
    ),
    "anyplace-map": Sample(
        "anyplace-map",
        "indoor-radiomap-mean.txt",
        f"""\
# NaN -110
# X, Y, HEADING, {A}, {B}, {C}
48.100021, 11.500034, 0, -61, -72, -110
48.100031, 11.500034, 90, -55.0, -110, -100
""",
        TWO_SCANS,
    ),
    "airplace-map": Sample(
        "anyplace-map",
        "indoor-radiomap.txt",
        f"# X, Y, {A}, {B}, {C}\n4.5, 12.25, -61, -72, -110\n6.5, 12.25, -55.0, -110, -100\n",
        TWO_SCANS,
    ),
    "wigle": Sample(
        "wigle",
        "WigleWifi_20250313.csv",
        f"""\
WigleWifi-1.6,appRelease=2.9,model=P1,release=14,device=p,display=x,board=b,brand=Acme
MAC,SSID,AuthMode,FirstSeen,Channel,Frequency,RSSI,CurrentLatitude,CurrentLongitude,\
AltitudeMeters,AccuracyMeters,RCOIs,MfgrId,Type
{A},"Café, ""Süd""\",[ESS],2025-03-13 09:00:02,36,5180,-61,48.100021,11.500034,500.5,4.5,,,WIFI
{B},,[ESS],2025-03-13 09:00:02,6,,-72,48.100021,11.500034,500.5,4.5,,,WIFI
{C},Watch,Misc,2025-03-13 09:00:03,0,7936,-40,48.100021,11.500034,500.5,4.5,,76,BLE
{A},"Café, ""Süd""\",[ESS],2025-03-13 09:00:04,36,5180,-55,48.100031,11.500034,500.5,4.5,,,WIFI
{C},Shop,[ESS],2025-03-13 09:00:04,1,2412,-100,48.100031,11.500034,500.5,4.5,,,WIFI
""",
        TWO_SCANS,
    ),
    "wifianalyzer": Sample(
        "wifianalyzer",
        "access-points.txt",
        f"""\
Time Stamp|SSID|BSSID|Strength|Primary Channel|Primary Frequency|Distance|Security|FastRoaming
2025/03/13-09:00:02|Café|Süd|{A}|-61dBm|36|5180MHz|~6,9m|[ESS]|
2025/03/13-09:00:02|*hidden*|{B}|-72dBm|6|2437MHz|~16,9m|[ESS]|
Time Stamp|SSID|BSSID|Strength|Primary Channel|Primary Frequency|Distance|Security|FastRoaming
2025/03/13-09:00:04|Café|Süd|{A}|-55dBm|36|5180MHz|~4,9m|[ESS]|
2025/03/13-09:00:04|Shop|{C}|-100dBm|1|2412MHz|~96,9m|[ESS]|
""",
        TWO_SCANS,
    ),
    "network-survey": Sample(
        "network-survey",
        "craxiom-wifi-20250313.csv",
        f"""\
# Created by Network Survey version=1.29
# CSV Version=0.3.0
deviceTime,latitude,longitude,altitude,recordNumber,bssid,ssid,channel,frequencyMhz,signalStrength,\
passpoint
2025-03-13T10:00:02.1+01:00,48.100021,11.500034,500.5,1,{A},"Café, Süd",36,5180,-61.0,false
2025-03-13T10:00:02.125+01:00,48.100021,11.500034,500.5,2,{B},,6,2437,-72.0,false
2025-03-13T10:00:04.01+01:00,0.0,0.0,0.0,3,{A},"Café, Süd",36,5180,-55.0,false
2025-03-13T10:00:04.02+01:00,0.0,0.0,0.0,4,{C},Shop,1,2412,-100.0,false
""",
        TWO_SCANS,
    ),
    "find3": Sample(
        "find3",
        "site.learn.1700000009000.jsons",
        "".join(
            json.dumps({"t": time, "f": "site", "d": "tab1", "l": place, "s": sensors, "gps": {}})
            + "\n"
            for time, place, sensors in (
                (1700000002000, "room 12", {"wifi": TWO_SCANS[0], "bluetooth": {C: -40}}),
                (1700000004000, "Café", {"wifi": TWO_SCANS[1]}),
            )
        ),
        TWO_SCANS,
    ),
    "survey-heatmap": Sample(
        "survey-heatmap",
        "floor.json",
        json.dumps(
            {
                "img_path": "floor.png",
                "survey_points": [
                    _heatmap_point(100, 50, TWO_SCANS[0]),
                    _heatmap_point(140, 50, TWO_SCANS[1]),
                    _heatmap_point(180, 90, {}),
                ],
            },
            indent=1,
        ),
        [*TWO_SCANS, {}],
    ),
    "termux": Sample(
        "termux",
        "scan.json",
        _termux((A, 5180, -61, "Café ]", 90_000_000), (B, 2437, -72, "", 70_000_000))
        + _termux((A, 5180, -55, "Café ]", 95_000_000), (C, 2412, -100, "Shop", 94_500_000)),
        TWO_SCANS,
    ),
    "iw": Sample(
        "iw",
        "scan.txt",
        _tabbed(f"""\
$ sudo iw dev wlan0 scan
BSS {A}(on wlan0) -- associated
→last seen: 4206.107s [boottime]
→freq: 5180.0
→signal: -61.00 dBm
→last seen: 120 ms ago
→SSID: Caf\\xc3\\xa9\\x5c\\x20
→BSS Load:
→→ * station count: 3
BSS {B} (on wlan0)
→freq: 2437
→signal: -72.00 dBm
→last seen: 20000 ms ago
→SSID:
BSS {A}(on wlan0) -- associated
→freq: 5180.0
→signal: -55.00 dBm
→SSID: Caf\\xc3\\xa9\\x5c\\x20
BSS {C}(on wlan0)
→freq: 2412
→signal: -100.00 dBm
→SSID: Shop
"""),
        TWO_SCANS,
    ),
    "nmcli": Sample(
        "nmcli",
        "list.txt",
        """\
$ nmcli -t dev wifi list
*:A4\\:00\\:00\\:10\\:20\\:01:Café\\:2\\\\:Infra:36:130 Mbit/s:65:▂▄▆_:WPA2
 :A4\\:00\\:00\\:10\\:20\\:0B::Infra:6:65 Mbit/s:48:▂▄__:
$ nmcli -t dev wifi list
 :5C\\:00\\:00\\:77\\:88\\:99:Shop:Infra:1:65 Mbit/s:1:____:WPA1 WPA2
*:A4\\:00\\:00\\:10\\:20\\:01:Café\\:2\\\\:Infra:36:130 Mbit/s:75:▂▄▆_:WPA2
""",
        TWO_SCANS,
    ),
    "netsh": Sample(
        "netsh",
        "networks.txt",
        f"""\
Nombre de interfaz : Wi-Fi
SSID 1 : Café: 100%
    Tipo de red             : Infraestructura
    BSSID 1                 : {A}
         Señal              : 78%
         Tipo de radio      : 802.11ax
         Banda              : 6 GHz
         Canal              : 37
         Carga de BSS:
             Estaciones conectadas:    4
             Uso del canal:            109 (42 %)
SSID 2 :
    BSSID 1                 : {B}
         Señal              : 56%
         Banda              : 2,4 GHz
         Canal              : 6
Nombre de interfaz : Wi-Fi
SSID 1 : Shop
    BSSID 1                 : {C}
         Señal              : 0%
         Canal              : 1
SSID 2 : Café: 100%
    BSSID 1                 : {A}
         Señal              : 90%
         Canal              : 37
""",
        TWO_SCANS,
    ),
}
