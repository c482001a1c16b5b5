"""A report says where its pump came from, and shows the bench as it then was."""

from PIL import Image

from pumplab.reports.pdf.markup import report_html
from tests.planning.test_lots import Batch
from tests.reports.gathered import gathered
from tests.reports.test_pictures import saved
from tests.support.planning import inspected, runs

NOT_SAMPLED = "The laboratory took no part in sampling."


def test_a_drawn_pump_names_its_lot_plan_and_draw(lab):
    batch = Batch(lab, "gbt7782.sampling", 5, frame="5")
    lot = batch.form().json()
    run = inspected(runs(lab, batch.now()["sample"][0])[0]).approved()
    html = report_html(gathered(run))
    assert f"Lot {lot['number']}, of size 5, was sampled by GB/T 7782 6.7.6." in html
    assert "took a sample of 2 at random. The acceptance number is 0, and the rejection number 1." in html
    assert lot["draws"][0]["seed"] in html
    assert NOT_SAMPLED not in html


def test_each_test_has_the_diagram_of_its_time(lab):
    def upload(width, **more):
        path, file = f"/benches/{lab.bench['id']}", ("loop.png", saved(Image.new("RGB", (width, 50))))
        form = {"version": lab.engineer.read(path)["version"], **more}
        lab.engineer.ok("PUT", f"{path}/diagram", data=form, files={"file": file})

    def shown():
        return [(bench.diagram.width, bench.tests) for bench in gathered(first).benches]

    first = lab.test().measure().approved()
    upload(100)
    upload(110, correction=True)
    upload(200)
    assert shown() == [(110, [])]
    lab.test(lab.engineer.read(first.path)["pump"]).measure().approved()
    upload(210, correction=True)
    upload(300)
    content = gathered(first)
    earlier, later = (test.number for test in content.tests)
    assert shown() == [(110, [earlier]), (210, [later])]
    html = report_html(content)
    assert f"Diagram of {lab.bench['name']} during {later}" in html
    assert NOT_SAMPLED in html
