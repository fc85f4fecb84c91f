"""The form of a text table, so that results can go back in the form that their input had."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Dialect:
    separator: str = ","
    encoding: str = "utf-8"
    line_end: str = "\n"
    decimal_mark: str = "."

    def for_results(self, decimal_marks: frozenset[str] | None) -> "Dialect":
        """The dialect to answer in. `decimal_marks` are those that the input's numbers were seen to use."""
        is_from_excel = self.separator == ";"  # as it writes CSV wherever the comma is the decimal mark
        has_decimal_commas = decimal_marks == frozenset(",") or (is_from_excel and not decimal_marks)
        # Excel takes UTF-8 for its own code page unless the file starts with a byte order mark.
        encoding = "utf-8-sig" if is_from_excel and self.encoding == "utf-8" else self.encoding
        return replace(self, encoding=encoding, decimal_mark="," if has_decimal_commas else ".")
