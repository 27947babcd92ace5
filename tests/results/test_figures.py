"""Figures as PNG, SVG and PDF."""
import subprocess
from xml.etree import ElementTree

import numpy as np
from PIL import Image

from harness import FLUME, ISLAND, RunTest, changed

BRIEF = {"end": 0.01}


def pixels_of(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGB")).astype(int)


class Figures(RunTest):
    def figure(self, folder, name, *more):
        self.undular("export", folder, self.here / name, *more)
        return self.here / name

    def test_titles_are_drawn_in_any_script_and_stay_text(self):
        for n, title in enumerate(("Île de Ré, λ = 3", "Волна", "津波", "<b>&amp; %s</b>")):
            folder = self.solve(changed(FLUME, name=title, time=BRIEF), f"run{n}")
            pdf = self.figure(folder, "out.pdf")
            text = subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True, check=True).stdout
            self.assertIn(title, text)
            self.assertIn("surface (m)", text)
            self.assertGreater((pixels_of(self.figure(folder, "out.png"))[:50, :, 0] < 128).sum(), 100)

    def test_a_long_title_stays_on_the_page(self):
        folder = self.solve(changed(FLUME, name="Wide " * 35, time=BRIEF), "out")
        inked = np.flatnonzero((pixels_of(self.figure(folder, "out.png"))[:50, :, 0] < 128).any(axis=0))
        self.assertTrue(1100 < inked[-1] < 1195, inked[-1])

    def test_every_format_shows_the_same_figure(self):
        for name, job in (("profile", FLUME), ("map", ISLAND)):
            folder = self.solve(changed(job, time=BRIEF), name)
            png = pixels_of(self.figure(folder, "out.png"))
            subprocess.run(["pdftoppm", "-r", "144", "-singlefile", self.figure(folder, "out.pdf"), self.here / "pdf"],
                           check=True)
            pdf = pixels_of(self.here / "pdf.ppm")
            self.assertEqual(pdf.shape, png.shape)
            self.assertLess(np.abs(pdf - png).mean(), 0.2 * np.abs(255 - png).mean())
            svg = ElementTree.parse(self.figure(folder, "out.svg")).getroot()
            width, height = (float(size) for size in svg.get("viewBox").split()[2:])
            self.assertAlmostEqual(width / height, png.shape[1] / png.shape[0], delta=0.002)
            self.assertEqual(len(svg.findall(".//{*}image")), 2 if name == "map" else 0)
