"""The examples of the manual run, and print what it says."""
import os
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = [(page, *found) for page in ("docs/python.md", "README.md")
            for found in re.findall(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?",
                                    (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)]


def test_both_pages_have_examples():
    assert len(EXAMPLES) >= 8 and EXAMPLES[-1][0] == "README.md"


@pytest.mark.parametrize("page, code, printed", EXAMPLES, ids=range(len(EXAMPLES)))
def test_example(page, code, printed, output_of):
    path = os.environ["SEXTANT_BUILD_DIR"] + "/bin:" + os.environ["PATH"]
    assert output_of(code, PATH=path) == printed
