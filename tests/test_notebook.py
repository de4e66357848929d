"""The Python API inside a real Jupyter kernel."""

import base64
import re
from contextlib import chdir

import pytest
from jupyter_client.manager import KernelManager

from tests.test_known_answers import SAMPLE


def cells_of(html):
    rows = re.findall(r"<tr>(.*?)</tr>", html)
    return [re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", row) for row in rows]


@pytest.mark.slow
def test_results_show_as_tables_and_pictures(tmp_path):
    manager = KernelManager(transport="ipc", ip="kernel")
    client = None

    def shown(code):
        messages = []
        reply = client.execute_interactive(code, output_hook=messages.append, timeout=300)
        assert reply["content"]["status"] == "ok", reply["content"]
        return [m["content"]["data"] for m in messages if m["msg_type"] == "execute_result"]

    with chdir(tmp_path):
        manager.start_kernel()
        try:
            client = manager.client()
            client.start_channels()
            client.wait_for_ready(300)
            shown("import aisduck, pandas; db = aisduck.Database(':memory:')")
            [loaded] = shown(f"db.load(pandas.read_csv({str(SAMPLE)!r}))")
            [summary] = shown("db.build()")
            [limits] = shown("db.thresholds()")
            [figure] = shown("db.plot('traffic')")
        finally:
            if client:
                client.stop_channels()
            manager.shutdown_kernel(now=True)

    assert cells_of(loaded["text/html"])[1][1] == "loaded"
    # The sample has 8,689 rows.
    assert cells_of(summary["text/html"])[0] == ["Lines read", "8,689", ""]
    assert re.search(r"\nLines read +8,689\n", summary["text/plain"])
    assert "method=&#x27;continuity&#x27;" in summary["text/html"]
    assert len(cells_of(limits["text/html"])) == 1 + 10 * 5
    assert base64.b64decode(figure["image/png"]).startswith(b"\x89PNG")
