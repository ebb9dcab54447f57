"""Workbooks for the tests of every reader of tables."""

import openpyxl


def save_workbook(path, *, change=None, **sheets):
    """Each sheet is a list of rows. `change` may style or merge before the book is saved."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(path)
    return path
