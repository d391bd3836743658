"""The examples of the README and the recipes do what those pages show, and links lead somewhere."""

import os
import re
import shutil
import subprocess

import pytest
from harness import BINARY, ROOT, SAMPLE_DATA

RECIPES = re.findall(r"```console\n(.*?)```", (ROOT / "docs/recipes.md").read_text(), re.DOTALL)


def printed_by(commands, folder):
    path = {"PATH": f"{BINARY.parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.check_output(
        ["sh", "-ec", "\n".join(commands)], cwd=folder, env=os.environ | path, text=True
    )


@pytest.mark.parametrize("recipe", RECIPES, ids=range(len(RECIPES)))
def test_recipe(work, recipe):
    lines = recipe.splitlines()
    commands = [line.removeprefix("$ ") for line in lines if line.startswith("$ ")]
    printed = printed_by(commands, shutil.copytree(SAMPLE_DATA, work / "sample_data"))
    assert printed.splitlines() == lines[len(commands) :]


def test_readme(work):
    commands, shown = re.findall(r"```\w*\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[
        :2
    ]
    shutil.copytree(SAMPLE_DATA, work / "sample_data")
    (work / "build").mkdir()
    (work / "build/vorojoin").symlink_to(BINARY)
    after_the_build = [line for line in commands.splitlines() if not line.startswith("./run")]
    assert printed_by(after_the_build, work.folder) == shown


PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target)
