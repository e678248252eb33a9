"""Every lesson's claims and pictures, on the Python that a visitor's browser runs. No study runs there."""

import json
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest

from hcdhz.lessons.course import NAMES, lesson
from hcdhz.site import runtime
from hcdhz.site.pyodide import BrowserPython

TESTS = Path(__file__).parents[1]
CHECK = """
import json, traceback
from unittest.mock import Mock
sys.path.append("/work")
for name in ("hcdhz.player.stills", "hcdhz.study", "hcdhz.study.plan"):
    sys.modules[name] = Mock()
from hcdhz.site.visit import Visit
visit, claims = Visit("{}"), {}
exec(compile((work / "tests/claims.py").read_text(), "claims", "exec", optimize=0), claims)  # with its asserts
faults = {}
for name in claims["NAMES"]:
    for number, stage in enumerate(claims["lesson"](name).stages, 1):
        if stage.show != "profile":
            (check,) = [check for words, check in claims["CLAIMS"].items() if words in stage.answer]
            try:
                check(claims["varied"](stage.scene, seconds=120))
                for event in (["open", f"?lesson={name}.{number}"], ["edit", {"maxiter": "10", "seconds": "1"}]):
                    visit.answer("event", json.dumps(event), lambda *_: True)
                outcome, text = visit.answer("picture", "null", lambda *_: True)
                faults[f"{name}.{number}"] = "" if outcome == "answer" else text
            except Exception:
                faults[f"{name}.{number}"] = traceback.format_exc()
(work / "faults.json").write_text(json.dumps(faults))
"""


@pytest.mark.slow
def test_each_answer_is_true_in_the_browsers_python(tmp_path):
    python = BrowserPython(tmp_path, runtime.fetch(print), print)
    for package in ("pytest", "_pytest", "pluggy", "pygments", "iniconfig", "packaging"):
        source = Path(find_spec(package).origin).parent
        shutil.copytree(source, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(find_spec("py").origin, tmp_path)
    (tmp_path / "tests").mkdir()
    for source, name in [
        ("lessons/test_lessons.py", "claims.py"),
        ("scenes.py", "scenes.py"),
        ("moved.py", "moved.py"),
    ]:
        shutil.copy(TESTS / source, tmp_path / "tests" / name)
    python.run(CHECK)
    played = [f"{name}.{k}" for name in NAMES for k, one in enumerate(lesson(name).stages, 1) if one.show != "profile"]
    assert json.loads((tmp_path / "faults.json").read_text()) == dict.fromkeys(played, "")
