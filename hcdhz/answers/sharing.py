"""What Share asks for: the files that a user can take away, and a link's QR code."""

from hcdhz.answers.question import Question
from hcdhz.cache import Progress
from hcdhz.player.packing import Json
from hcdhz.player.take_home.page import take_home_page
from hcdhz.scene import SceneError
from hcdhz.scene.file import to_file
from hcdhz.show.comparison import run_scene
from hcdhz.show.steps import trace_csv


def file(question: Question, progress: Progress) -> Json:
    scene = question.scene()
    match question.text("kind"):
        case "page":
            return {"name": "hcdhz.html", "text": take_home_page(scene)}
        case "scene":
            return {"name": "hcdhz-scene.json", "text": to_file(scene)}
        case "trace":
            return {"name": "hcdhz-trace.csv", "text": trace_csv(run_scene(scene, progress, as_shown=True))}
    raise SceneError("kind must be page, scene or trace.")


def code(question: Question, progress: Progress) -> Json:
    """Its squares row by row, 1 for dark, with the margin that a camera needs."""
    import segno  # slow to import, and few ask

    try:
        symbol = segno.make_qr(question.text("text"), error="l", encoding="utf-8")
    except segno.DataOverflowError:
        raise SceneError("This link is too long for a QR code.") from None
    return {"rows": ["".join(map(str, row)) for row in symbol.matrix_iter()]}
