"""A table as LaTeX. One that would not fit a page at a legible size is cut into several floats."""

import itertools
import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

Rows = list[list[str]]

# Characters, at \footnotesize: of a line of the article class, between columns, and of a wide cell.
_LINE, _BETWEEN, _WIDEST_CELL = 88, 2, 30
_LINES_OF_A_PAGE, _CAPTION_LINE = 50, 55
_MOST_REPEATED = 4  # columns that name a row
_ESCAPES = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # or \\ would read them as its own
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "\n": " ",
    "–": "--",
    "—": "---",
    **{"‘": "`", "’": "'", "“": "``", "”": "''"},
    "°": r"$^\circ$",
    "→": r"$\to$",
    "≈": r"$\approx$",
    "′": "$'$",
    "−": "$-$",
    "±": r"$\pm$",
    "·": r"$\cdot$",
    "×": r"$\times$",
    "√": r"$\surd$",
    "‖": r"$\|$",
    "∞": r"$\infty$",
    "∫": r"$\int$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "ℓ": r"$\ell$",
    "₂": "$_2$",
    "₃": "$_3$",
    "₄": "$_4$",
    "²": "$^2$",
    "³": "$^3$",
    "⁴": "$^4$",
    "₀": "$_0$",
    "∝": r"$\propto$",
    "ε": r"$\varepsilon$",
    "ς": r"$\varsigma$",
    **{
        letter: f"\\{name}{{}}"
        for letter, name in zip("ßæÆœŒøØłŁı", "ss ae AE oe OE o O l L i".split(), strict=True)  # noqa: SIM905
    },
}
# Those that the default fonts have, by their combining characters.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")
_GREEK_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))


def latex_text(text: str) -> str:
    """In ASCII. A letter that LaTeX's default fonts lack is written as its code point."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isascii():
        return character if character.isprintable() else " "
    if character in _GREEK_LIKE_LATIN:
        return _GREEK_LIKE_LATIN[character]
    greek = _GREEK.fullmatch(unicodedata.name(character, ""))
    if greek and "α" <= character.lower() <= "ω":
        name = greek[2].lower().replace("lamda", "lambda")
        return f"$\\{name if greek[1] == 'SMALL' else name.title()}$"
    plain = unicodedata.normalize("NFKD", character)
    first, marks = plain[0], plain[1:]
    if first.isascii() and first.isalpha() and marks in _ACCENTS:
        return f"\\{_ACCENTS[marks]}{{{first}}}"
    if plain != character:  # a ligature, a letter in a style of its own, or one with other marks
        return "".join(_character(part) for part in plain if not unicodedata.combining(part))
    return f"{{[}}U+{ord(character):04X}{{]}}"


def latex_table(name: str, caption: str, headings: Sequence[str], rows: Rows) -> str:
    """It needs the packages booktabs and adjustbox."""
    cells = [[_wrapped(cell, _WIDEST_CELL) for cell in row] for row in rows]
    widths = [_width([row[place] for row in cells]) for place in range(len(headings))]
    header = [_wrapped(text, max(width, 9)) for text, width in zip(headings, widths, strict=True)]
    widths = [max(width, _width([lines])) for width, lines in zip(widths, header, strict=True)]
    floats: list[str] = []
    title = rf"\caption{{{latex_text(caption)}}}\label{{tab:{name}}}"
    for columns in _column_blocks(headings, widths, naming_columns(rows)):
        head = _lines([header[place] for place in columns])
        body = [_lines([row[place] for place in columns]) for row in cells]
        while body or not floats:
            room = _LINES_OF_A_PAGE - len(head) - len(title) // _CAPTION_LINE
            count = max(sum(used <= room for used in itertools.accumulate(map(len, body))), 1)
            floats.append(_float(title, len(columns), head, list(itertools.chain(*body[:count]))))
            body, title = body[count:], r"\addtocounter{table}{-1}\caption[]{Continued.}"
    return "% Needs the packages booktabs and adjustbox.\n" + "".join(floats)


def _wrapped(text: str, width: int) -> list[str]:
    wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    return [line for part in text.split("\n") for line in wrapper.wrap(part)]


def _width(cells: Rows) -> int:
    return max((len(line) for lines in cells for line in lines), default=0)


def naming_columns(rows: Rows) -> int:
    """How many of the first columns tell the rows apart."""
    counts = range(1, _MOST_REPEATED)
    unique = (count for count in counts if len({tuple(row[:count]) for row in rows}) == len(rows))
    return next(unique, _MOST_REPEATED)


def _column_blocks(
    headings: Sequence[str], widths: list[int], repeated: int
) -> Iterator[list[int]]:
    """Each begins with the `repeated` columns. Those of one figure, such as its measured and its
    published value, stay together if they fit."""

    def width(places: list[int]) -> int:
        return sum(widths[place] + _BETWEEN for place in places)

    places = list(range(len(widths)))
    first, block = places[:repeated], places[:repeated]
    for _, same in itertools.groupby(places[repeated:], lambda one: headings[one].split("\n")[0]):
        figure = list(same)
        for part in [figure] if width(first + figure) <= _LINE else [[one] for one in figure]:
            if block != first and width(block + part) > _LINE:
                yield block
                block = first
            block = block + part
    yield block


def _lines(cells: Rows) -> list[str]:
    """Of one row, whose cells may have several."""
    lines = itertools.zip_longest(*cells, fillvalue="")
    return [" & ".join(map(latex_text, line)) + r" \\" for line in lines]


def _float(title: str, columns: int, head: list[str], body: list[str]) -> str:
    return "\n".join(
        [
            r"\begin{table}[!htbp]\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"{title}\smallskip",
            r"\begin{adjustbox}{max width=\linewidth}",
            rf"\begin{{tabular}}{{{'l' * columns}}}",
            *(r"\toprule", *head, r"\midrule", *body, r"\bottomrule"),
            r"\end{tabular}",
            r"\end{adjustbox}",
            "\\end{table}\n",
        ]
    )
