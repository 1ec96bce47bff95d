//! Streaming to standard output.

use std::io::Read;
use std::process::{Child, Stdio};

use crate::shell::{Shell, chunk};

fn stream(shell: &Shell, flags: &str) -> Child {
    let mut command = shell.command(&format!("render - {flags}"));
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn read(child: &mut Child, count: usize) -> Vec<u8> {
    let mut bytes = vec![0; count];
    child.stdout.as_mut().unwrap().read_exact(&mut bytes).unwrap();
    bytes
}

fn close_and_expect_a_quiet_end(mut child: Child) {
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_pipe_carries_the_same_bytes_as_a_file_but_no_tags() {
    let shell = Shell::new();
    let flags = "--seed 5 --duration 3 --format s24 --loop";
    shell.succeed(&format!("render a.wav {flags}"));
    let piped = shell.succeed(&format!("render - {flags}")).stdout;
    assert_eq!(piped.len(), 44 + chunk(&piped, "data").unwrap().len());
    assert!(shell.bytes("a.wav")[8..].starts_with(&piped[8..]));
}

#[test]
fn a_night_is_rf64_and_ends_quietly_when_the_reader_leaves() {
    let shell = Shell::new();
    let mut child = stream(&shell, "--type brown --duration 8h --format s16");
    let header = read(&mut child, 80);
    let number = |at: usize| u64::from_le_bytes(header[at..at + 8].try_into().unwrap());
    let frames = 8 * 3600 * 48_000;
    assert_eq!(&header[..16], b"RF64\xff\xff\xff\xffWAVEds64");
    assert_eq!([20, 28, 36].map(number), [frames * 4 + 72, frames * 4, frames]);
    assert_eq!(&header[72..], b"data\xff\xff\xff\xff");
    close_and_expect_a_quiet_end(child);
}

#[cfg(target_os = "linux")]
#[test]
fn a_week_long_loop_takes_under_20_megabytes() {
    let shell = Shell::new();
    let mut child = stream(&shell, "--duration 7d --channels 8 --sample-rate 192k --loop");
    for _ in 0..100 {
        read(&mut child, 1 << 20);
    }
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let (_, peak) = status.split_once("VmHWM:").unwrap();
    let peak_kib: u64 = peak.split_whitespace().next().unwrap().parse().unwrap();
    close_and_expect_a_quiet_end(child);
    assert!(peak_kib * 1024 < 20_000_000, "{peak_kib} KiB");
}

#[test]
fn match_ends_quietly_when_the_reader_has_left() {
    let shell = Shell::new();
    shell.succeed("render a.wav --duration 2");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = shell.command("match a.wav - -q").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
