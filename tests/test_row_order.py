import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import shuffled

import epitravel as et

METHODS = {
    "risk": lambda t, o: et.rank_risk(
        t["cases"], t["flows"], o.source, t["places"], covariates="gdp"
    ),
    "arrival": lambda t, o: et.predict_arrival(t["flows"], o.source, 11e6, o.truth.epidemic),
    "lag": lambda t, o: et.scan_lags(t["cases"], t["flows"], o.source, [5]),
    "imports": lambda t, o: et.estimate_imports(
        t["cases"],
        t["flights"],
        t["places"],
        t["observed"],
        o.source,
        o.lockdown,
        scenarios={1: et.Scenario()},
    ),
}


@pytest.mark.filterwarnings("ignore::epitravel.Notice")
@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=4)
@given(seed=st.integers(0, 1000))
def test_results_do_not_depend_on_row_order(outbreak, method, seed):
    tables = {
        name: getattr(outbreak, name)
        for name in ("cases", "flows", "flights", "places", "observed")
    }
    mixed = {name: shuffled(table, seed) for name, table in tables.items()}
    pd.testing.assert_frame_equal(
        METHODS[method](mixed, outbreak), METHODS[method](tables, outbreak), rtol=1e-9
    )
