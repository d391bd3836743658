import re

from support import SAMPLE_DATA


def test_the_example_joins(monkeypatch):
    monkeypatch.chdir(SAMPLE_DATA.parent)
    readme = (SAMPLE_DATA.parent / "README.md").read_text()
    (example,) = re.findall(r"```python\n(.*?)```", readme, re.DOTALL)
    names = {}
    exec(example, names)
    assert names["zoned"].district[0] == "Westfield"
