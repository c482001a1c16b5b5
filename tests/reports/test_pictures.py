"""Photographs and the logo, from the upload to the report's content."""

import io

import pytest
from PIL import ExifTags, Image

from pumplab.attachments.service import Upload
from pumplab.calc.messages import InputError
from pumplab.platform.errors import ConflictError
from pumplab.reports.pictures import service
from pumplab.reports.pictures.scaling import for_print
from tests.reports.gathered import gathered
from tests.support.laboratory import faults, refusal


def saved(image, kind="PNG", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def printed(content, side=100, **options):
    return Image.open(io.BytesIO(for_print(Upload("picture", content), side, **options).data))


def test_a_phones_photograph_is_turned_upright_scaled_down_and_stripped():
    image, exif = Image.new("RGB", (800, 400), "white"), Image.Exif()
    image.paste("black", (0, 0, 400, 400))
    exif[ExifTags.Base.Orientation], exif[ExifTags.Base.Artist] = 6, "A Person"
    upright = printed(saved(image, "JPEG", exif=exif))
    assert (upright.format, upright.size, dict(upright.getexif())) == ("JPEG", (50, 100), {})
    assert upright.getpixel((25, 10))[0] < 10 < 245 < upright.getpixel((25, 90))[0]


@pytest.mark.parametrize(
    ("mode", "colour", "kind", "grey"),
    [
        ("RGBA", (0, 0, 0, 0), "PNG", 255),
        ("LA", (90, 255), "PNG", 90),
        ("I;16", 128 * 256, "PNG", 128),
        ("1", 0, "PNG", 0),
        ("CMYK", (0, 0, 0, 255), "JPEG", 0),
        ("RGB", (90, 90, 90), "WEBP", 90),
    ],
)
def test_every_kind_of_colour_prints_as_it_looks(mode, colour, kind, grey):
    result = printed(saved(Image.new(mode, (20, 20), colour), kind), drawing=True)
    assert (result.mode, result.size, result.format) == ("RGB", (20, 20), "PNG" if kind == "PNG" else "JPEG")
    assert result.getpixel((5, 5)) == pytest.approx((grey,) * 3, abs=3)


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "unreadable"),
        (b"<svg/>", "unreadable"),
        (saved(Image.effect_noise((200, 200), 50), "JPEG")[:3000], "unreadable"),
        (b"\0\0\0\x18ftypheic\0\0\0\0", "heic"),
        (saved(Image.new("1", (8001, 8000))), "too_many_pixels"),
    ],
    ids=["empty", "svg", "cut short", "heic", "huge"],
)
def test_a_bad_picture_is_refused_with_its_cause(content, code):
    with pytest.raises(InputError) as refused:
        for_print(Upload("picture", content), 100)
    assert refused.value.problems[0].message.code == f"picture.{code}"


def test_photographs_and_the_logo_are_kept_chosen_and_removed(lab, monkeypatch):
    def file(colour):
        return {"file": ("Стенд.png", saved(Image.new("RGB", (2000, 1000), colour)))}

    monkeypatch.setattr(service, "MOST_PHOTOGRAPHS", 2)
    run = lab.test().measure().approved()
    path = f"{run.path}/photographs"
    first, second = (lab.engineer.ok("POST", path, files=file(colour)) for colour in ("red", "blue"))
    assert (first["file"]["name"], first["in_report"]) == ("Стенд.jpg", False)
    assert refusal(lab.engineer.post(path, files=file("red"))) == (409, "picture.repeated")
    assert refusal(lab.engineer.post(path, files=file("green"))) == (409, "picture.too_many")
    assert faults(lab.engineer.post(path, files={"file": ("a.jpg", b"text")})) == {"file": "picture.unreadable"}
    assert Image.open(io.BytesIO(lab.auditor.get(f"/photographs/{first['id']}/picture").content)).size == (1600, 800)

    form = {"version": second["version"], "caption": "On the bench", "shows": "assembly", "in_report": True}
    lab.manager.ok("PUT", f"/photographs/{second['id']}", form)
    assert refusal(lab.manager.put(f"/photographs/{second['id']}", json=form)) == (409, "error.outdated")

    assert lab.admin.get("/laboratory/logo/picture").status_code == 404
    version = lab.admin.read("/laboratory/logo")["version"]
    logo = lab.admin.ok("PUT", "/laboratory/logo", data={"version": version}, files=file("navy"))
    assert lab.admin.get("/laboratory/logo/picture").headers["content-type"] == "image/png"

    def upload_diagram(content):
        form = {"version": lab.engineer.read(bench)["version"], "correction": True}
        lab.engineer.ok("PUT", f"{bench}/diagram", data=form, files={"file": ("loop.png", content)})

    bench, diagram = f"/benches/{lab.bench['id']}", saved(Image.new("RGB", (3000, 300)))
    upload_diagram(diagram)
    content = gathered(run)
    assert content == gathered(run)
    assert [(one.caption, one.shows) for one in content.tests[0].photographs] == [("On the bench", "assembly")]
    assert (content.logo.width, content.benches[0].diagram.width) == (600, 2000)
    assert (content.tests[0].sheet.verdict_label, content.english.tests[0].sheet.verdict_label) == ("合格", "Pass")
    upload_diagram(diagram[:200])
    with pytest.raises(ConflictError, match="bad_diagram"):
        gathered(run)

    assert lab.admin.ok("DELETE", "/laboratory/logo", params={"version": logo["version"]})["logo"] is None
    assert lab.engineer.delete(f"/photographs/{first['id']}", params={"version": first["version"]}).status_code == 204
    assert [one["caption"] for one in lab.auditor.read(path)] == ["On the bench"]
