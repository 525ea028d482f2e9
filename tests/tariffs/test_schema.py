import subprocess
import sys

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
