"""Reading the page as a visitor does."""

_FOLLOW = """(fragment) => new Promise((drawn) => {
    addEventListener("hashchange", drawn, { once: true });
    fragment === null ? history.back() : (location.hash = fragment);
}).then(() => {})"""


def go(page, fragment):
    """Returns when the view is drawn. With None, it goes back."""
    page.evaluate(_FOLLOW, fragment)


def shown(page, selector):
    return page.locator(f"section:not([hidden]) {selector}")


def texts(page, selector):
    return [" ".join(text.split()) for text in shown(page, selector).all_inner_texts()]


def rows(page, table=".sortable"):
    """The body's cells."""
    cells = shown(page, f"{table} tbody tr:not(.detail)").evaluate_all(
        "rows => rows.map(r => [...r.cells].map(c => c.innerText))"
    )
    return [[" ".join(cell.split()) for cell in row] for row in cells]


def names(page):
    return [row[0] for row in rows(page)]


def facts(page):
    return dict(zip(texts(page, ".facts dt"), texts(page, ".facts dd b"), strict=True))
