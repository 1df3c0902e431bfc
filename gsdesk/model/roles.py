"""What a point or a scan is for."""

SURVEY = "survey"
CALIBRATION = "calibration"
TEST = "test"
ROLES = (SURVEY, CALIBRATION, TEST)
