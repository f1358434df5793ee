"""Tables as people save them: any encoding, separator and decimal mark, gzipped or in a workbook."""

from formats_pkg.tables.columns import read_columns

__all__ = ["read_columns"]
