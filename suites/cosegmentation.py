"""Tuning a cosegmentation on the user's images: a stand-in for the Explorit paper's application.

To cosegment is to find the object that several images share. The paper names neither its method
nor its eight parameters, so its figures cannot be compared with ours. Our method follows the
discriminative clustering of Joulin, Bach and Ponce (2010), relaxed to an eigenvector.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageOps
from scipy.linalg import eigh
from scipy.spatial.distance import cdist

from .errors import InputError, require_package
from .objective import Array
from .own.function import Function
from .own.suite import from_objects
from .suite import Suite

Mask = NDArray[np.bool]

REVISION = 1  # goes up when a value would change
LONGEST_SIDE = 96  # in pixels; larger images are shrunk to it
LANDMARKS = 32  # the superpixels on which the classifier's kernels are centred
ENDINGS = {
    ".bmp",
    ".gif",
    ".jpeg",
    ".jpg",
    ".pbm",
    ".pgm",
    ".png",
    ".ppm",
    ".tif",
    ".tiff",
    ".webp",
}
LAYOUT = "CLASS/NAME.png, with its mask in CLASS/masks/NAME.png"

PARAMETERS = {
    "side": (6, 14),  # of a superpixel, in pixels
    "log2 compactness": (2, 6),  # of the superpixels
    "texture": (0, 3),  # its weight beside colour
    "position": (0, 3),  # likewise
    "log10 width": (-0.5, 1),  # of the kernel
    "log10 ridge": (-4, 0),
    "log10 smoothness": (-2, 2),
    "threshold": (-1.5, 1.5),  # in standard deviations of an image's scores
}
WHOLE = ("side", "log2 compactness")  # so that there are few sets of superpixels, which are kept


# The method. It is given pictures, and never their masks.


class Picture(NamedTuple):
    """An RGB image as a value, which is quick to pickle and to hash."""

    height: int
    width: int
    data: bytes

    @property
    def pixels(self) -> NDArray[np.uint8]:
        return np.frombuffer(self.data, np.uint8).reshape(self.height, self.width, 3)


class Superpixels(NamedTuple):
    labels: NDArray[np.integer]  # each pixel's superpixel
    features: Array  # a row for each: three of colour, two of texture and two of position
    border: Array  # how many of its pixels lie on the picture's border
    pairs: NDArray[np.integer]  # (2, m): those that touch
    likeness: Array  # of each pair's colours, from 0 to 1


def segment(pictures: Sequence[Picture], x: ArrayLike) -> list[Mask]:
    """The foreground of each picture, for the values `x` of the `PARAMETERS`."""
    side, compactness, texture, position, *logarithms, threshold = np.asarray(x, float).tolist()
    width, ridge, smoothness = (10**logarithm for logarithm in logarithms)
    parts = [_superpixels(picture, round(side), 2 ** round(compactness)) for picture in pictures]
    weights = np.repeat([1, texture, position], [3, 2, 2]) / width
    scores = _cluster(parts, weights, ridge, smoothness)
    # An eigenvector has no sign. The background is the cluster that has the pictures' borders.
    at_border = sum(part.border @ y for part, y in zip(parts, scores, strict=True))
    sign = -1 if at_border > 0 else 1
    return [
        (sign * y > threshold * y.std()).take(part.labels)
        for part, y in zip(parts, scores, strict=True)
    ]


def _cluster(
    parts: list[Superpixels], weights: Array, ridge: float, smoothness: float
) -> list[Array]:
    """Scores y for the superpixels that vary smoothly, and that one classifier predicts well.

    A ridge regression on the kernels K explains yᵀK C⁻¹ Kᵀy of y, with C = KᵀK + ridge·n·K₀ and K₀
    the kernels among the landmarks. We maximise that over yᵀSy, with S = I + smoothness·Laplacian.
    So y = S⁻¹Kw, where w is the leading eigenvector of KᵀS⁻¹K w = λCw.
    """
    features = [part.features * weights for part in parts]
    n = len(every := np.vstack(features))
    landmarks = every[np.linspace(0, n - 1, min(LANDMARKS, n)).astype(int)]
    kernels = [_kernel(rows, landmarks) for rows in features]
    # Each picture's scores have mean 0, or whole pictures would be the clusters.
    kernels = [k - k.mean(axis=0) for k in kernels]
    smoothed = [
        np.linalg.solve(_stiffness(part, smoothness), k)
        for part, k in zip(parts, kernels, strict=True)
    ]
    k = np.vstack(kernels)
    among = _kernel(landmarks, landmarks) + 1e-6 * np.eye(len(landmarks))  # two may be equal
    w = eigh(k.T @ np.vstack(smoothed), k.T @ k + ridge * n * among, check_finite=False)[1][:, -1]
    return [rows @ w for rows in smoothed]


def _kernel(a: Array, b: Array) -> Array:
    return np.exp(-cdist(a, b, "sqeuclidean") / 2)


def _stiffness(part: Superpixels, smoothness: float) -> Array:
    """I + smoothness·Laplacian, of the graph that joins superpixels which touch."""
    matrix = np.zeros((len(part.features),) * 2)
    i, j = part.pairs
    matrix[i, j] = matrix[j, i] = -smoothness * part.likeness
    np.fill_diagonal(matrix, 1 - matrix.sum(axis=1))
    return matrix


@lru_cache(maxsize=8192)  # about 15 kB each
def _superpixels(picture: Picture, side: int, compactness: int) -> Superpixels:
    from skimage.segmentation import slic

    count = max(1, round(picture.height * picture.width / side**2))
    labels = slic(picture.pixels, count, compactness, max_num_iter=4, start_label=0)
    flat, n = labels.ravel(), labels.max() + 1
    sums = [np.bincount(flat, layer.ravel()) for layer in _features(picture)]
    features = np.column_stack(sums) / np.bincount(flat)[:, None]
    rim = np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])
    touch = np.zeros((n, n), bool)
    touch[labels[:-1], labels[1:]] = touch[labels[:, :-1], labels[:, 1:]] = True
    i, j = np.nonzero(np.triu(touch | touch.T, 1))
    likeness = np.exp(-((features[i, :3] - features[j, :3]) ** 2).sum(axis=1))
    small = np.min_scalar_type(n)
    border = np.bincount(rim, minlength=n).astype(float)
    return Superpixels(labels.astype(small), features, border, np.array([i, j], small), likeness)


@lru_cache(maxsize=128)
def _features(picture: Picture) -> Array:
    """Seven layers, in units that make each vary by about 1 in a photograph."""
    from skimage.color import rgb2lab
    from skimage.filters import sobel

    light, a, b = np.moveaxis(rgb2lab(picture.pixels), 2, 0)
    edges = [np.log1p(np.abs(sobel(light, axis=axis))) for axis in (0, 1)]
    down, across = np.mgrid[-1 : 1 : picture.height * 1j, -1 : 1 : picture.width * 1j]
    return np.array([light / 30, a / 15, b / 15, *edges, down, 2 * np.hypot(down, across)])


# The problems.


@dataclass(frozen=True, eq=False)
class ImageClass:
    """Pictures of one kind of object, and the true mask of each."""

    name: str
    pictures: tuple[Picture, ...] = field(repr=False)
    masks: tuple[Mask, ...] = field(repr=False)

    def __call__(self, x: ArrayLike) -> float:
        return self.iou(segment(self.pictures, x))

    def iou(self, found: Sequence[Mask]) -> float:
        """The mean, over the pictures, of the intersection over union, in per cent."""
        pairs = zip(found, self.masks, strict=True)
        shares = [np.count_nonzero(a & b) / np.count_nonzero(a | b) for a, b in pairs]
        return float(100 * np.mean(shares))

    @property
    def control(self) -> float:
        """The IoU of marking everything as foreground."""
        return self.iou([np.ones_like(mask) for mask in self.masks])


def suite_of(folder: str | PathLike[str]) -> Suite:
    """A problem for each of `classes_of(folder)`, in that order: to maximise its IoU."""
    bounds, whole = list(PARAMETERS.values()), [name in WHOLE for name in PARAMETERS]
    functions = [
        Function(images, bounds, name=images.name, maximize=True, integrality=whole, scale=1)
        for images in classes_of(folder)
    ]
    suite = from_objects(functions, "cosegmentation-stand-in", ("joulin2010cosegmentation",))
    return replace(suite, info=replace(suite.info, revision=REVISION))


# Reading the user's folder.


def require_packages() -> None:
    require_package("the cosegmentation", "skimage", "cosegmentation", "scikit-image")


def classes_of(folder: str | PathLike[str]) -> list[ImageClass]:
    """A class for each subfolder that holds images, in the order of their names."""
    require_packages()
    root, classes = Path(folder).expanduser(), []
    for sub in _listed(root):
        if sub.name != "masks" and (files := _images_in(sub)):
            masks = _images_in(sub / "masks")
            pictures, truths = zip(*(_example(file, masks) for file in files), strict=True)
            classes.append(ImageClass(sub.name, pictures, truths))
    if not classes:
        raise InputError(f"{root} holds no class of images. Lay them out as {LAYOUT}.")
    return classes


def _listed(folder: Path) -> list[Path]:
    try:
        paths = [path for path in folder.iterdir() if not path.name.startswith((".", "__MACOSX"))]
    except OSError as error:
        raise InputError(f"cannot read the folder {folder}: {error.strerror}.") from None
    return sorted(paths, key=lambda path: path.name)


def _images_in(folder: Path) -> list[Path]:
    paths = _listed(folder) if folder.is_dir() else []
    return [path for path in paths if path.suffix.lower() in ENDINGS and not path.is_dir()]


def _example(file: Path, masks: list[Path]) -> tuple[Picture, Mask]:
    """An image and its mask, shrunk if they are large."""
    named = [mask for mask in masks if mask.stem == file.stem]
    if not named:
        raise InputError(f"{file} has no mask. Put it in {file.parent / 'masks' / file.stem}.png.")
    if named[1:]:
        raise InputError(f"{file} has several masks: {', '.join(map(str, named))}. Keep one.")
    image, drawn = _read(file), _read(named[0])
    if drawn.size != image.size:
        raise InputError(
            f"the mask {named[0]} has {drawn.width} × {drawn.height} pixels, but its image has "
            f"{image.width} × {image.height}."
        )
    levels = np.asarray(drawn).max(axis=2)
    if not levels.any():
        raise InputError(f"the mask {named[0]} is empty. Mark the object in white, on black.")
    marked = Image.fromarray(levels > levels.max() / 2).convert("L")  # JPEG blurs a mask
    shrink = max(1, max(image.size) / LONGEST_SIDE)
    width, height = (max(1, round(length / shrink)) for length in image.size)
    image, marked = (each.resize((width, height), Image.Resampling.BOX) for each in (image, marked))
    if not (mask := np.asarray(marked) > 127).any():
        raise InputError(
            f"the object in the mask {named[0]} vanishes when it is shrunk to {width} × {height} "
            "pixels. Crop the image and the mask."
        )
    return Picture(height, width, image.tobytes()), mask


def _read(file: Path) -> Image.Image:
    """As a viewer shows it on black, in 8-bit RGB."""
    try:
        with Image.open(file) as opened:
            image = ImageOps.exif_transpose(opened)
        if image.mode.startswith(("I", "F")):  # deep grey, which Pillow would clip at 255
            levels = np.nan_to_num(np.asarray(image, float)).clip(0)
            image = Image.fromarray(np.rint(levels / (levels.max() or 1) * 255).astype(np.uint8))
        black = Image.new("RGBA", image.size, "black")
        return Image.alpha_composite(black, image.convert("RGBA")).convert("RGB")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise InputError(f"cannot read the image {file}: {str(error).rstrip('.')}.") from None
