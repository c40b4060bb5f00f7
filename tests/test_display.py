import base64
import re

import altair as alt
import pandas as pd
import pytest
from markdown_it import MarkdownIt

from epitravel import InputError
from epitravel.display import Page, listed, menu, panel, slider
from epitravel.display import page as page_module
from epitravel.display.explorer import Explorer
from epitravel.errors import notify

HOSTILE = "</script><img src=x onerror=alert(1)> $x$ [a](b)"
CHART = alt.Chart().mark_bar().encode(x="name:N", y="size:Q")


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.setenv(page_module.BUILDING, "1")
    monkeypatch.setattr(page_module, "display", lambda output: outputs.append(output.data))
    return outputs


def view(name, size=1):
    return pd.DataFrame({"name": [name], "size": [size]}), f"{name} is {size}"


def show_everything(page, name):
    axes = panel("x", "y", title=name)
    axes.plot([1, 2], label=name)
    page.figure(axes, name, name)
    page.table(pd.DataFrame({name: [name]}), name)
    page.explore(view, CHART, {"name": menu(name, [name], name)}, name)
    with page.notices():
        notify(name)
    page.say(listed([name]))


def test_a_name_stays_text_wherever_it_is_shown(shown):
    show_everything(Page(), HOSTILE)
    assert len(shown) == 5 and not any("<img src=x" in output for output in shown)
    assert shown[2].count("</script>") == 1
    rendered = MarkdownIt().renderInline(shown[-1])
    assert rendered == HOSTILE.replace("<", "&lt;").replace(">", "&gt;")


def test_a_simulated_page_labels_everything_and_leaves_out_findings(shown):
    page = Page(simulated=True)
    show_everything(page, "Name")
    page.finding("Wuhan")
    assert "left out" in shown[-1] and "Wuhan" not in shown.pop()
    assert len(shown) == 5 and all("Simulated data" in output for output in shown)


def test_a_tables_csv_holds_its_values_and_no_formula(shown):
    Page().table(pd.DataFrame({"place": ["=A1"], "index": [-1.23456]}), "Risk. By place.")
    content = re.search(r'download="risk.csv" href="data:text/csv;base64,([^"]+)"', shown[0])[1]
    assert base64.b64decode(content).decode("utf-8-sig") == "place,index\n'=A1,-1.23456\n"


def test_a_figure_without_axis_labels_is_refused(shown):
    with pytest.raises(ValueError, match="need a label"):
        Page().figure(panel("x"), "Caption.", "Description.")


def test_too_large_a_grid_is_refused(shown):
    with pytest.raises(InputError, match="1001 settings"):
        Page().explore(view, CHART, {"name": slider("Name", range(1001), 0)}, "Caption.")


def test_the_widgets_call_the_function_and_reset():
    controls = {"name": menu("Name", "ab", "a"), "size": slider("Size", [1, 5], 1)}
    _, size, reset, picture, readout, _ = Explorer(view, CHART, controls).to_widget("").children
    size.value = 1
    assert readout.value == "a is 5" and picture.spec["datasets"]["rows"] == [
        {"name": "a", "size": 5}
    ]
    reset.click()
    assert readout.value == "a is 1"


def test_a_notice_from_a_view_joins_its_readout():
    def shaky(name):
        notify("too few cases")
        return view(name)

    widget = Explorer(shaky, CHART, {"name": menu("Name", "a", "a")}).to_widget("")
    assert widget.children[-2].value == "a is 1 Notice: too few cases."
