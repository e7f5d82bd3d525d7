import io

import pandas as pd

from mmotbench.report.latex import latex_text
from mmotbench.report.tables import Table, csv_text, numbers


def test_few_digits_do_not_put_a_plain_number_in_powers_of_ten():
    values = pd.Series([171.3, 0.0123, 3.21e-7, 4.56e9])
    assert list(numbers(values, ".2g")) == ["170", "0.012", "3.2e-07", "4.6e+09"]
    assert numbers(values, ".1e")[0] == "1.7e+02"


def test_text_stays_text_in_latex():
    table = Table("50% of γ", pd.DataFrame(), {"a_b\nc": pd.Series([r"\input{x} & $y", "[1]"])})
    latex = table.latex("mine")
    assert r"\caption{50\% of $\gamma$}" in latex
    assert "a\\_b \\\\\nc \\\\\n" in latex
    assert r"\textbackslash{}input\{x\} \& \$y \\" in latex
    assert "\n{[}1{]}" in latex


def test_text_stays_text_in_csv_and_numbers_stay_numbers():
    frame = pd.DataFrame({"name": ["=1+1", 'a,"b"\nc'], "value": [-1.5, 2.0]})
    back = pd.read_csv(io.StringIO(csv_text(frame)))
    assert back.to_dict("list") == {"name": ["'=1+1", 'a,"b"\nc'], "value": [-1.5, 2.0]}


def test_a_large_table_is_cut_into_floats_that_lose_no_cell_and_name_each_row():
    cells = {f"c{j}": pd.Series([f"cell-{i}-{j}-end" for i in range(70)]) for j in range(12)}
    floats = Table("Large", pd.DataFrame(), cells).latex("large").split(r"\begin{table}")[1:]
    assert len(floats) >= 4
    assert all("-0-end" in one for one in floats)
    whole = "".join(floats)
    assert all(whole.count(cell) == 1 for j in range(1, 12) for cell in cells[f"c{j}"])
    assert whole.count(r"\label") == 1


def test_any_letter_becomes_latex_that_needs_no_package():
    assert latex_text("τ Ω Α é ß ﬁ ж") == r"$\tau$ $\Omega$ A \'{e} \ss{} fi {[}U+0436{]}"
    assert latex_text("".join(map(chr, range(0x3000)))).isascii()
