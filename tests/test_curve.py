"""The fractal curve, and its files as other programs read them."""

import subprocess
import unittest
import wave
from xml.etree import ElementTree

import numpy as np
from harness import Case, pixels


class Curve(Case):
    def heights(self, flags):
        self.escapade(f"curve {flags} -o c.csv")
        table = np.genfromtxt("c.csv", delimiter=",", names=True)
        self.assert_same(table["x"], np.linspace(0, 1, len(table)))
        return table["y"]

    def test_hurst_exponent_is_the_one_asked_for(self):
        lags = 2 ** np.arange(0, 7)
        for hurst in (0.2, 0.5, 0.8):
            y = self.heights(f"--levels 15 --hurst {hurst} --seed 7 --verify")
            spreads = [np.std(np.diff(y[::lag])) for lag in lags]
            self.assertAlmostEqual(np.polyfit(np.log(lags), np.log(spreads), 1)[0], hurst, delta=0.03)

    def test_displacements_are_gaussian(self):
        y = self.heights("--levels 15")
        last = (y[1::2] - (y[:-1:2] + y[2::2]) / 2) * 2**7.5
        for moment, wanted, slack in [(1, 0, 0.03), (2, 1, 0.04), (4, 3, 0.25)]:
            self.assertAlmostEqual(np.mean(last**moment), wanted, delta=slack)

    def test_seed_and_device(self):
        y = self.heights("")
        self.assertEqual(len(y), 129)
        self.assertLess(np.abs(y - self.heights("--device reference")).max(), 1e-5)
        self.assertGreater(np.abs(y - self.heights("--seed 2")).max(), 0.1)

    def test_drawings(self):
        self.escapade("curve -o c.svg")
        line = ElementTree.parse("c.svg").find("{*}polyline")
        self.assertEqual(len(line.get("points").split()), 129)
        self.escapade("curve --size 300x100")
        self.assertTrue((pixels("curve.png")[:, :, 0] < 100).any(axis=0).all())
        self.assertIn(".mid", self.escapade("curve -o c.mp3", status=2).stderr)

    def test_midi_and_wav_play_the_same_notes(self):
        for name in ("c.mid", "c.wav"):
            self.escapade(f"curve --scale major --tempo 100 -o {name}")
        events = [line.split(", ") for line in subprocess.check_output(["midicsv", "c.mid"], text=True).splitlines()]
        notes = [int(event[4]) for event in events if event[2] == "Note_on_c"]
        self.assertEqual(len(notes), 127)
        self.assertIn(["1", "0", "Tempo", "600000"], events)
        self.assertEqual({note % 12 for note in notes}, {0, 2, 4, 5, 7, 9, 11})
        with wave.open("c.wav") as sound:
            rate = sound.getframerate()
            tones = np.frombuffer(sound.readframes(sound.getnframes()), "<i2").reshape(127, -1)
        self.assertEqual(tones.shape[1], 0.3 * rate)
        hertz = np.abs(np.fft.rfft(tones)).argmax(axis=1) / 0.3
        self.assert_same(np.round(69 + 12 * np.log2(hertz / 440)), notes)


unittest.main()
