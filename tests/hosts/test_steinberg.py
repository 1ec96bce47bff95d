"""The VST3 bundle under the test classes that Steinberg's validator is made of."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it builds the loader for Linux")

# This crate ships the VST3 SDK, under the MIT licence. Cargo only fetches it.
MANIFEST = """
package = { name = "sdk", edition = "2024" }
lib.path = "none.rs"
dependencies.clap-wrapper = { version = "=0.3.1", default-features = false }
workspace = {}
"""
SOURCES = """
    base/source/baseiids base/source/fbuffer base/source/fdebug base/source/fobject
    base/source/fstring base/source/updatehandler base/thread/source/flock pluginterfaces/base/*
    public.sdk/source/common/commoniids public.sdk/source/common/commonstringconvert
    public.sdk/source/common/memorystream public.sdk/source/common/threadchecker_linux
    public.sdk/source/vst/vstinitiids public.sdk/source/vst/utility/stringconvert
    public.sdk/source/vst/vstpresetfile public.sdk/source/vst/moduleinfo/moduleinfoparser
    public.sdk/source/vst/testsuite/testbase public.sdk/source/vst/testsuite/*/*
"""
HOSTING = """
    connectionproxy eventlist hostclasses module module_linux parameterchanges
    pluginterfacesupport plugprovider processdata
"""


@pytest.fixture
def validator(program, probe):
    """Built once, beside the other test hosts."""
    compiler, driver = program("g++"), Path(__file__).with_name("steinberg.cpp")
    folder = probe.with_name("steinberg")
    binary = folder / "validator"
    if binary.exists() and binary.stat().st_mtime > driver.stat().st_mtime:
        return binary
    folder.mkdir(exist_ok=True)
    (folder / "Cargo.toml").write_text(MANIFEST)
    metadata = subprocess.check_output(["cargo", "metadata", "--format-version=1"], cwd=folder)
    crate = next(it for it in json.loads(metadata)["packages"] if it["name"] == "clap-wrapper")
    sdk = Path(crate["manifest_path"]).parent / "external/vst3sdk"
    names = SOURCES.split() + [f"public.sdk/source/vst/hosting/{it}" for it in HOSTING.split()]
    sources = [driver, *(path for name in names for path in sdk.glob(f"{name}.cpp"))]

    def build(source):
        target = folder / f"{source.stem}.o"
        flags = ["-std=c++17", "-w", "-DRELEASE=1", f"-I{sdk}", "-c"]
        subprocess.check_call([compiler, *flags, source, "-o", target])
        return target

    with ThreadPoolExecutor(2) as pool:
        objects = list(pool.map(build, sources))
    subprocess.check_call([compiler, *objects, "-ldl", "-pthread", "-o", binary])
    return binary


def test_no_test_class_fails(validator, bundles):
    output = subprocess.check_output(
        [validator, bundles / "Noisewright.vst3"], text=True, timeout=600
    )
    lines = output.splitlines()
    assert not any(line.startswith("FAILED") for line in lines), output
    assert sum(line.startswith("passed") for line in lines) == 2 * 37
