"""The sentences of a workbook, in one of the vocabulary's languages."""

from ttcrp.formats import vocabulary
from ttcrp.formats.vocabulary import Language
from ttcrp.itinerary import is_empty
from ttcrp.problem import InputError, Request
from ttcrp.problem.clock import to_datetime
from ttcrp.problem.spelling import quoted


class Phrases:
    def __init__(self, language: Language | str) -> None:
        if language not in list(Language):
            problem = f"{quoted(language)} is not a language"
            raise InputError(problem, mend=f"Use {' or '.join(Language)}.")
        self.language = Language(language)
        self._phrases = vocabulary.section("phrases", self.language)

    def __call__(self, name: str, /, **values: object) -> str:
        return str(self._phrases[name]).format(**values)

    def kind(self, request: Request) -> str:
        return vocabulary.word("kinds", request.kind.value, self.language)

    def cargo(self, request: Request) -> str:
        return self("empty_box" if is_empty(request) else "full_box", size=request.size.value)

    def day(self, moment_s: int) -> str:
        moment = to_datetime(moment_s)
        weekday = self._phrases["weekdays"][moment.weekday()]
        return self("day", weekday=weekday, date=moment)

    def moment(self, moment_s: int, *, on_day_of_s: int | None = None) -> str:
        """The time of day, with its date unless it is on the same day as the other moment."""
        moment = to_datetime(moment_s)
        if on_day_of_s is not None and to_datetime(on_day_of_s).date() == moment.date():
            return f"{moment:%H:%M}"
        return self("moment", date=moment)

    def duration(self, duration_s: int) -> str:
        hours, minutes = divmod(round(duration_s / 60), 60)
        parts = [self("hours", count=hours)] if hours else []
        return " ".join(parts + ([self("minutes", count=minutes)] if minutes or not hours else []))
