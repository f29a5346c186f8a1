"""The cosegmentation: its method, its suite, and the reading of a user's folder."""

import shutil
import subprocess
import sys
import tarfile
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import bbob_arena
from bbob_arena.driver.loading.code import from_object
from bbob_arena.suites import InputError, cosegmentation
from bbob_arena.suites.cosegmentation import PARAMETERS, classes_of, segment, suite_of
from pictures import draw_classes
from support import REFERENCE, needs_reference

pytest.importorskip("skimage")

LOW, HIGH = np.array(list(PARAMETERS.values())).T
GOOD = [6, 5, 1, 1, 0.5, -2, -1, 0.5]
SETTINGS = np.random.default_rng(0).uniform(LOW, HIGH, (24, 8))
IMAGE, MASK = "ball/0.png", "ball/masks/0.png"


@pytest.fixture
def folder(tmp_path):
    return draw_classes(tmp_path / "images")


def edit(file, change, ending=".png"):
    with Image.open(file) as image:
        changed = change(image.copy())
    file.unlink()
    changed.save(file.with_suffix(ending))


def key(folder):
    return from_object(suite_of(folder)).digest


def test_it_finds_the_shared_object(folder):
    for images in classes_of(folder):
        assert images(GOOD) > 85
        assert images.control == pytest.approx(100 * np.pi * (0.28 * 36) ** 2 / (36 * 48), abs=0.3)


def test_the_values_are_those_of_this_revision(folder):
    ball = classes_of(folder)[0]
    values = [ball(x) for x in SETTINGS[:4]]
    assert (cosegmentation.REVISION, values) == (
        1,
        pytest.approx([49.33, 18.52, 96.7, 34.55], abs=0.01),
    )


def test_the_iou_is_the_mean_over_the_images(folder):
    masks = np.array([[1, 1, 0, 0], [1, 0, 0, 0]], bool)
    found = np.array([[0, 1, 1, 0], [1, 0, 0, 0]], bool)
    images = replace(classes_of(folder)[0], masks=tuple(masks))
    assert images.iou(found) == pytest.approx(100 * (1 / 3 + 1) / 2)
    assert images.control == 100 * (1 / 2 + 1 / 4) / 2


def test_the_masks_do_not_choose_the_foreground(folder):
    ball = classes_of(folder)[0]
    assert replace(ball, masks=tuple(~mask for mask in ball.masks))(GOOD) < 5


@pytest.mark.parametrize("place", range(8), ids=list(PARAMETERS))
def test_every_parameter_matters(folder, place):
    plum = classes_of(folder)[1]
    low, high = SETTINGS.copy(), SETTINGS.copy()
    low[:, place], high[:, place] = LOW[place], HIGH[place]
    assert any(abs(plum(a) - plum(b)) > 2 for a, b in zip(low, high, strict=True))


@pytest.mark.parametrize("size", [(1, 1), (300, 1), (3, 5), (40, 30)])
def test_a_lone_flat_image_of_any_size_has_a_value(tmp_path, size):
    (tmp_path / "ball/masks").mkdir(parents=True)
    Image.new("RGB", size, "grey").save(tmp_path / IMAGE)
    Image.new("L", size, 1).save(tmp_path / MASK)
    (flat,) = classes_of(tmp_path)
    assert all(0 <= flat(x) <= 100 for x in (LOW, HIGH, GOOD))


def test_a_worker_maximises_the_same_values(folder, tmp_path):
    suite = suite_of(folder)
    assert suite.info.functions == {1: "ball", 2: "plum"} and suite.info.maximized == (1, 2)
    options = {"instances": [1], "budget": 5, "jobs": 1, "no_report": True}
    results = bbob_arena.run("random-search", suite=suite, output=tmp_path / "out", **options)
    for images, best in zip(classes_of(folder), results.solutions(), strict=True):
        assert best.value == pytest.approx(images.iou(segment(images.pictures, best.x)))
        assert [float(value).is_integer() for value in best.x] == [True] * 2 + [False] * 6


def test_the_key_follows_the_content_and_the_revision(folder, tmp_path, monkeypatch):
    keys = [key(folder)]
    moved = shutil.copytree(folder, tmp_path / "moved")
    edit(moved / IMAGE, lambda image: image, ".bmp")
    script = (
        "import sys; from bbob_arena.driver.loading.code import from_object;"
        "from bbob_arena.suites.cosegmentation import suite_of;"
        "print(from_object(suite_of(sys.argv[1])).digest)"
    )
    assert subprocess.check_output([sys.executable, "-c", script, moved], text=True).split() == keys
    for name in IMAGE, MASK:
        edit(folder / name, lambda image: image.rotate(180))
        keys.append(key(folder))
    monkeypatch.setattr(cosegmentation, "REVISION", cosegmentation.REVISION + 1)
    assert len({*keys, key(folder)}) == 4


def deep(image, factor):
    return Image.fromarray((np.asarray(image.convert("L")) * float(factor)).round().astype("u2"))


@pytest.mark.parametrize(
    ("change", "ending"),
    [
        (lambda mask: mask.point(lambda level: level // 255), ".png"),
        (lambda mask: mask.convert("1"), ".bmp"),
        (lambda mask: mask.convert("P"), ".gif"),
        (lambda mask: mask.convert("RGBA"), ".PNG"),
        (lambda mask: Image.merge("LA", [mask.point(lambda _: 255), mask]), ".png"),
        (lambda mask: deep(mask, 257), ".tif"),
        (lambda mask: deep(mask, 1 / 255), ".png"),
        (lambda mask: mask, ".jpg"),
    ],
)
def test_a_mask_reads_the_same_in_every_form(folder, change, ending):
    before = classes_of(folder)[0].masks
    edit(folder / MASK, change, ending)
    assert np.array_equal(classes_of(folder)[0].masks, before)


@pytest.mark.parametrize(
    ("change", "ending"),
    [
        (lambda image: image.convert("L"), ".png"),
        (lambda image: image.convert("RGBA"), ".webp"),
        (lambda image: image.quantize(), ".png"),
        (lambda image: image.convert("CMYK"), ".JPG"),
        (lambda image: deep(image, 257), ".png"),
    ],
)
def test_an_image_keeps_its_shades_in_every_form(folder, change, ending):
    def shades():
        return classes_of(folder)[0].pictures[0].pixels.reshape(-1, 3) @ [0.3, 0.59, 0.11]

    before = shades()
    edit(folder / IMAGE, change, ending)
    assert np.corrcoef(before, shades())[0, 1] > 0.85


@pytest.mark.usefixtures("large_products")
def test_large_images_are_shrunk(tmp_path):
    (ball,) = classes_of(draw_classes(tmp_path, ["ball"], 1, height=150, width=200))
    assert ball.pictures[0].pixels.shape == (72, 96, 3) and ball.masks[0].shape == (72, 96)
    assert ball(GOOD) > 85


def test_stray_files_are_ignored(folder):
    before = key(folder)
    (folder / "notes").mkdir()
    for name in "a.png", "notes/a.txt", "ball/Thumbs.db", "ball/._0.png", "ball/masks/9.png":
        (folder / name).write_text("stray")
    assert key(folder) == before


def speck(folder):
    Image.new("RGB", (400, 400)).save(folder / IMAGE)
    Image.fromarray(np.arange(400 * 400).reshape(400, 400) == 0).save(folder / MASK)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda f: (f / MASK).unlink(), r"0\.png has no mask"),
        (lambda f: shutil.rmtree(f / "ball/masks"), r"0\.png has no mask"),
        (lambda f: shutil.copy(f / MASK, f / "ball/masks/0.gif"), "several masks"),
        (lambda f: Image.new("L", (5, 4), 1).save(f / MASK), "5 × 4 pixels, but .* 48 × 36"),
        (lambda f: Image.new("L", (48, 36)).save(f / MASK), r"0\.png is empty"),
        (speck, "vanishes"),
        (lambda f: (f / IMAGE).write_text("text"), r"cannot read the image .*0\.png"),
        (lambda f: (f / IMAGE).write_bytes((f / IMAGE).read_bytes()[:200]), "cannot read the im"),
        (lambda f: [shutil.rmtree(sub) for sub in list(f.iterdir())], "holds no class"),
        (shutil.rmtree, "cannot read the folder"),
    ],
)
def test_a_bad_folder_gets_one_message(folder, spoil, message):
    spoil(folder)
    with pytest.raises(InputError, match=message):
        suite_of(folder)


def test_the_missing_extra_is_named(folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "skimage", None)
    with pytest.raises(InputError, match=r"pip install '\.\[cosegmentation\]'"):
        suite_of(folder)


@needs_reference
def test_a_few_settings_beat_the_control_on_photographs(tmp_path):
    with tarfile.open(REFERENCE / "msrc-sample.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    classes = {images.name: images for images in classes_of(tmp_path / "msrc")}
    assert len(classes) == 21
    for images in classes["cow"], classes["flower"]:
        assert max(map(images, SETTINGS[:8])) > images.control + 15
