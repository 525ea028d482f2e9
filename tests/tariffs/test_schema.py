import re
import subprocess
import sys
from pathlib import Path

from pydantic import TypeAdapter

from tariffs.schema import AnyFile

# In a process of its own, where no model has been built yet.
SCRIPT = """
import sys
from tariffs import schema

looks = []
sys.addaudithook(lambda event, args: event == "sys._getframe" and looks.append(args[0].f_code))

def caller():
    schema.Value.model_validate({})
    schema.Rounding()
    schema.Note.model_construct(text="x").model_dump()
    schema.TariffFile.model_json_schema()

caller()
print(caller.__code__ in looks)
"""


def test_building_a_model_leaves_the_callers_frame_alone():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, check=True)
    assert done.stdout.strip() == b"False"


def test_the_docs_state_the_limit_of_each_list_and_count():
    page = (Path(__file__).parents[2] / "docs/tariff-format.md").read_text("utf-8")
    rows = page.partition("\n## Limits")[2].splitlines()
    limits = [
        (key, entry[kind])
        for model in TypeAdapter(AnyFile).json_schema()["$defs"].values()
        for key, field in model["properties"].items()
        for entry in field.get("anyOf", [field])
        for kind in ("maxItems", "maxProperties", "maxLength", "maximum")
        if kind in entry
    ]
    assert ("table", 500) in limits
    for key, limit in limits:
        assert any(f"`{key}`" in row and re.search(rf"\b{limit}\b", row) for row in rows), key
