# SPDX-License-Identifier: MIT
"""Writes sample.* in each format that has a module of its own. The JPEG has a colour profile."""

import subprocess

from PIL import Image, ImageCms

PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()

for index, suffix in enumerate(["webp", "tiff", "pgm", "pdf", "jpg", "heic", "avif"]):
    picture = Image.new("L", (64, 64), 255)
    picture.paste(0, (0, 0, 8 * (index + 1), 32))
    if suffix in ("heic", "avif"):
        picture.save("sample.png")
        flags = ["--avif"] if suffix == "avif" else []
        subprocess.run(["heif-enc", *flags, "-o", f"sample.{suffix}", "sample.png"], check=True)
    elif suffix == "jpg":
        picture.convert("RGB").save("sample.jpg", icc_profile=PROFILE)
    else:
        picture.save(f"sample.{suffix}")
