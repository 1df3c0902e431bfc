"""The log readers, in the order in which they are tried."""

from gsdesk.readers.base import Reader
from gsdesk.readers.logs import (
    anyplace_log,
    anyplace_map,
    competition,
    find3,
    getsensordata,
    iw,
    netsh,
    network_survey,
    nmcli,
    survey_heatmap,
    termux,
    wifi_analyzer,
    wigle,
)

LOG_READERS: tuple[Reader, ...] = (
    getsensordata.READER,
    competition.READER,
    anyplace_map.READER,
    anyplace_log.READER,
    wigle.READER,
    wifi_analyzer.READER,
    network_survey.READER,
    survey_heatmap.READER,
    find3.READER,
    termux.READER,
    iw.READER,
    netsh.READER,
    nmcli.READER,
)
