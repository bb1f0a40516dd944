"""Named sets of limits on driving. They are a planner's starting point, and no legal advice."""

from collections.abc import Mapping

from ttcrp.problem.parts import CalendarSpan, DrivingLimit

_MINUTE_S = 60
_HOUR_S = 3600

DRIVING_PRESETS: Mapping[str, tuple[DrivingLimit, ...]] = {
    # Article 64 of the road safety law of 2024 gives the hours. The pauses are our assumptions.
    "vietnam": (
        DrivingLimit(drive_s=4 * _HOUR_S, pause_s=15 * _MINUTE_S, service_counts=True),
        DrivingLimit(drive_s=10 * _HOUR_S, pause_s=12 * _HOUR_S),
        DrivingLimit(drive_s=48 * _HOUR_S, pause_s=24 * _HOUR_S),
        DrivingLimit(drive_s=10 * _HOUR_S, per=CalendarSpan.DAY),
        DrivingLimit(drive_s=48 * _HOUR_S, per=CalendarSpan.WEEK),
    ),
    # Regulation (EC) 561/2006, without its split and reduced rests. A daily rest of 11 h must end
    # within 24 h, which leaves 13 h of duty. A weekly rest must begin within six days.
    "eu": (
        DrivingLimit(drive_s=270 * _MINUTE_S, pause_s=45 * _MINUTE_S),
        DrivingLimit(drive_s=9 * _HOUR_S, pause_s=11 * _HOUR_S, duty_s=13 * _HOUR_S),
        DrivingLimit(drive_s=56 * _HOUR_S, pause_s=45 * _HOUR_S, duty_s=144 * _HOUR_S),
        DrivingLimit(drive_s=56 * _HOUR_S, per=CalendarSpan.WEEK),
        DrivingLimit(drive_s=90 * _HOUR_S, per=CalendarSpan.FORTNIGHT),
    ),
}
