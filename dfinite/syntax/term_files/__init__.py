"""Term files as people have them. What is certain is read; what is not is an `InputError`."""

from dfinite.syntax.term_files.reading import Terms, parse_terms, read_terms

__all__ = ["Terms", "parse_terms", "read_terms"]
