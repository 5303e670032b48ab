"""Reading a page in the browser."""


def rows(page, where):
    """The cells that show, whether or not a narrow screen has wrapped the rows."""
    cells = "row => [...row.cells].filter(cell => cell.offsetParent).map(cell => cell.innerText)"
    return page.locator(f"{where} tbody tr").evaluate_all(f"rows => rows.map({cells})")
