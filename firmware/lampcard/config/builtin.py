"""A built-in profile."""

MANY, ONE, SHEET = "several field reports", "one field report", "datasheet only"


class Builtin:
    """``evidence`` is what it rests on. Its settings are not yet cleaned."""

    def __init__(self, evidence: str, about: str, **settings: object) -> None:
        self.evidence, self.about, self.settings = evidence, about, settings
