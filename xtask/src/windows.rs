//! Cross-builds the Windows package on Linux, and tests it under Wine: its samples against the Linux
//! build, its editor in a window, and both plugin formats.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::bundle::{self, CLAP};
use crate::package::{self, Build};
use crate::project::{self, NAME, PROBE_OPTIONS, Project, output, text};
use crate::{debian, python};

const TARGET: &str = "x86_64-pc-windows-gnu";
const LINKER: &str = "x86_64-w64-mingw32-gcc";
const PLUGIN_IDS: [&str; 2] = ["org.noisewright.instrument", "org.noisewright.effect"];
const SECONDS: usize = 2;
/// Of 48 kHz stereo `f32`, which both the probe and the command line write by default.
const SOUND_BYTES: usize = SECONDS * 48_000 * 2 * 4;
const NULL_DB: f64 = -90.0;

pub fn run(project: &Project, pytest_options: &[&str]) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "this task runs on Linux; on Windows, use `package`");
    debian::require(&[LINKER, "wine", "xvfb-run"], "gcc-mingw-w64-x86-64 wine wine64 xvfb xauth")?;
    let target_dir = debian::target_dir(project);
    for options in [&[][..], &PROBE_OPTIONS] {
        project::run(debian::cargo(project, "build", TARGET).arg("--release").args(options))?;
    }
    bundle::wrap(project, &target_dir, &["--release", "--target", TARGET], false)?;
    let built = target_dir.join(TARGET).join("release");
    let build = Build {
        platform: "windows-x86_64",
        target: TARGET,
        bundles: bundle::folder(&target_dir),
        command: built.join("noisewright.exe"),
    };
    let unpacked = package::pack(project, &build)?;

    project::run(Command::new("cargo").args(["build", "--release"]))?;
    let wine = Wine::prepare(target_dir.join("wine"))?;
    let (linux_command, probe) = (project.release_binary(NAME), built.join("clap-probe.exe"));
    // A server that stops between two programs can take the second one with it.
    wine.tell_server("--wait")?;
    wine.tell_server("--persistent")?;
    // Wine's services would otherwise inherit the first program's pipes, and hold them open.
    project::run(&mut wine.command(Path::new("wineboot")))?;
    let compared = compare(&linux_command, &wine, &unpacked, &probe);
    wine.tell_server("--kill")?;
    wine.tell_server("--wait")?;
    compared?;
    project::run(
        python::pytest(project)?
            .args(["tests/hosts/under_wine.py", "--no-skips"])
            .args(pytest_options)
            .envs(wine.variables())
            .env("NOISEWRIGHT_BUNDLES", unpacked)
            .env("NOISEWRIGHT_COMMAND", linux_command)
            .env("NOISEWRIGHT_PROBE", probe),
    )?;
    project::run(
        debian::cargo(project, "test", TARGET)
            .args(["--release", "--test=plugins", "--no-default-features", "--features=plugin"])
            .envs(wine.variables())
            // A VST3 instance makes a hidden window, which needs a display.
            .env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "xvfb-run --auto-servernum wine"),
    )
}

fn compare(linux_command: &Path, wine: &Wine, unpacked: &Path, probe: &Path) -> Result<()> {
    let list = text(Command::new(linux_command).arg("list"))?;
    let families = list.split("\n\n").filter_map(|section| section.split_once("(--type)\n"));
    let rows = families.flat_map(|(_, rows)| rows.lines());
    let types: Vec<_> = rows.filter_map(|row| row.split_whitespace().next()).collect();
    ensure!(!types.is_empty(), "`noisewright list` names no types");

    let seconds = SECONDS.to_string();
    for noise in types {
        let flags = ["render", "-", "--seed", "7", "--duration", &seconds, "--type", noise];
        let render = |mut command: Command| {
            let output = command.args(flags).stderr(Stdio::piped()).output()?;
            ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            Ok(output.stdout)
        };
        let expected = render(Command::new(linux_command))?;
        let mut sounds = vec![(NAME, render(wine.command(&unpacked.join("noisewright.exe")))?)];
        for id in PLUGIN_IDS {
            let mut host = wine.command(probe);
            host.current_dir(unpacked).args([&format!(r".\{CLAP}"), id, &seconds]);
            sounds.push((id, output(host.args(["Seed=7", &format!("Type={noise}")]))?));
        }
        for (name, sound) in sounds {
            let residue_db = residue_db(&expected, &sound)?;
            println!("{noise:<12} {name:<27} differs from Linux by {residue_db:.0} dB");
            ensure!(residue_db < NULL_DB, "that is above {NULL_DB} dB");
        }
    }
    Ok(())
}

/// The difference's level against the expected sound's. Headers are passed over.
fn residue_db(expected: &[u8], actual: &[u8]) -> Result<f64> {
    let samples = |bytes: &[u8]| -> Result<Vec<f64>> {
        let start = bytes.len().checked_sub(SOUND_BYTES).context("the sound is too short")?;
        let words = bytes[start..].as_chunks().0;
        Ok(words.iter().map(|&word| f32::from_le_bytes(word).into()).collect())
    };
    let (expected, actual) = (samples(expected)?, samples(actual)?);
    let power: f64 = expected.iter().map(|sample| sample * sample).sum();
    let residue: f64 = expected.iter().zip(actual).map(|(a, b)| (a - b).powi(2)).sum();
    Ok(10.0 * (residue / power).log10())
}

/// A Windows of its own, apart from the user's.
struct Wine {
    prefix: PathBuf,
}

impl Wine {
    fn prepare(prefix: PathBuf) -> Result<Self> {
        let wine = Self { prefix };
        project::run(wine.command(Path::new("wineboot")).arg("--init"))?;
        // Rust's standard library imports this library, which Wine 8 lacks.
        let library = wine.prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if !library.exists() {
            let exports = wine.prefix.join("bcryptprimitives.def");
            fs::write(&exports, "EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")?;
            project::run(Command::new(LINKER).arg("-shared").arg(exports).arg("-o").arg(library))?;
        }
        Ok(wine)
    }

    fn tell_server(&self, option: &str) -> Result<()> {
        project::run(Command::new("wineserver").arg(option).envs(self.variables()))
    }

    fn command(&self, program: &Path) -> Command {
        let mut command = Command::new("wine");
        command.arg(program).envs(self.variables());
        command
    }

    fn variables(&self) -> [(&str, &OsStr); 3] {
        [
            ("WINEPREFIX", self.prefix.as_ref()),
            ("WINEDEBUG", "-all".as_ref()),
            // Otherwise Wine offers to download .NET and a browser, and adds desktop menu entries.
            ("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=".as_ref()),
        ]
    }
}
