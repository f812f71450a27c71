"""Places in a formula, for messages."""

from dataclasses import dataclass, field

from dfinite.errors import InputError, excerpt


@dataclass(frozen=True, slots=True)
class Place:
    text: str = field(repr=False)
    offset: int

    def __str__(self) -> str:
        rest = self.text[self.offset : self.offset + 40].partition("\n")[0].rstrip()
        if not rest:
            return "at the end of the formula"
        line = self.text.count("\n", 0, self.offset) + 1
        column = self.offset - self.text.rfind("\n", 0, self.offset)
        where = f"line {line}, column {column}" if "\n" in self.text.strip() else f"column {column}"
        # A quotation doubles backslashes, which would no longer be what the user typed.
        return f"at {where}, " + excerpt(rest, 24).replace("\\\\", "\\")

    def error(self, cause: str) -> InputError:
        return InputError(f"{self}: {cause}")
