//! A file carries what was asked for, and `--preset` makes it again.

use std::fs;

use crate::shell::{Shell, Sound, chunk};

fn comment(file: &[u8]) -> toml::Table {
    let list = chunk(file, "LIST").unwrap();
    let start = list.windows(4).position(|id| id == b"ICMT").unwrap() + 8;
    str::from_utf8(&list[start..]).unwrap().trim_end_matches('\0').parse().unwrap()
}

#[test]
fn a_file_as_the_preset_gives_the_same_file() {
    let shell = Shell::new();
    for extension in ["wav", "flac"] {
        for flags in [
            "-d 0.2",
            "-p sleep -r 44.1k -c 5.1.2 --channel tfl --start -1h30m -d 4321frames --fade 10ms",
            "-t perlin --motion shape --motion-rate 110.5 --mono -d 0.3 --loop",
        ] {
            let (first, second) = (format!("a.{extension}"), format!("b.{extension}"));
            shell.succeed(&format!("render {first} --force {flags}"));
            shell.succeed(&format!("render {second} --force --preset {first}"));
            assert!(shell.bytes(&first) == shell.bytes(&second), "{extension}: {flags}");
        }
    }
}

#[test]
fn flags_override_what_the_file_recalls() {
    let shell = Shell::new();
    shell.succeed("render faded.wav --seed 9 -t blue -d 0.5 -c 4 --fade 0.1");
    shell.succeed("render loop.wav --seed 9 -t blue -d 0.5 -c 4 --loop");
    let render = |flags: &str| shell.succeed(&format!("render - {flags}")).stdout;
    for (flags, same) in [
        ("-p faded.wav -r 96k --mono --fade-in 0", "-r 96k -c 1 --fade-out 0.1"),
        ("-p faded.wav --loop -l -30", "-c 4 --loop -l -30"),
        ("-p loop.wav --fade-out 0.2 -d 1", "-c 4 --fade-out 0.2 -d 1"),
    ] {
        assert!(render(flags) == render(&format!("--seed 9 -t blue -d 0.5 {same}")), "{flags}");
    }
}

#[test]
fn any_text_in_a_presets_name_stays_text() {
    let shell = Shell::new();
    fs::create_dir(shell.path("presets")).unwrap();
    for name in
        ["Café 雨 🌧", "a\"b'c\\d # = %", "x\n[render]\nloop = true\nlevel = 0", "\t\u{7f}\r'."]
    {
        let escape = |c: char| if c.is_ascii() { format!("%{:02X}", c as u8) } else { c.into() };
        let file_name: String = name.chars().map(escape).collect();
        fs::write(shell.path(&format!("presets/{file_name}.toml")), "level = -33").unwrap();
        let first = shell.command("render a.flac -qf -d 0.1 --preset").arg(name).status();
        assert!(first.unwrap().success());
        shell.succeed("render b.wav --force --preset a.flac");
        shell.succeed("render c.wav --force --preset b.wav");
        let comment = comment(&shell.bytes("c.wav"));
        assert_eq!(comment["render"]["preset"].as_str(), Some(name));
        assert_eq!(comment["level"].as_str(), Some("-33 dB"));
        assert_eq!(comment["render"].get("loop"), None);
    }
}

#[test]
fn a_file_with_no_settings_or_cut_off_ones_is_refused_by_name() {
    let shell = Shell::new();
    shell.succeed("render whole.wav -d 0.01");
    let whole = shell.bytes("whole.wav");
    let piped = shell.succeed("render - -d 0.01").stdout;
    for bytes in [&piped, &whole[..whole.len() - 20], &whole[..30], b"fLaC"] {
        fs::write(shell.path("a.wav"), bytes).unwrap();
        let outcome = shell.run("render b.wav --preset a.wav");
        assert_eq!(outcome.code, Some(2));
        assert!(outcome.stderr.contains("a.wav carries no settings"), "{}", outcome.stderr);
    }
}

#[test]
fn the_comment_is_found_behind_more_than_4_gib() {
    use std::io::{Seek, SeekFrom, Write};

    let shell = Shell::new();
    shell.succeed("render short.wav -t blue -d 0.01");
    let short = shell.bytes("short.wav");
    let list = chunk(&short, "LIST").unwrap();
    // Windows would fill the hole, so there the size is only stored in the long form.
    let data_bytes: u64 = if cfg!(unix) { 5 << 30 } else { 1000 };
    let sizes = [0, data_bytes, 0].map(u64::to_le_bytes);
    let mut file = fs::File::create(shell.path("long.wav")).unwrap();
    let start = b"RF64\xff\xff\xff\xffWAVEds64\x1c\0\0\0";
    file.write_all(&[start, sizes.as_flattened(), b"\0\0\0\0data\xff\xff\xff\xff"].concat())
        .unwrap();
    file.seek(SeekFrom::Current(data_bytes as i64)).unwrap();
    file.write_all(&[b"LIST", &(list.len() as u32).to_le_bytes(), list].concat()).unwrap();
    let again = shell.succeed("render - --preset long.wav");
    assert!(
        Sound::read(&again.stdout, again.stderr).channels
            == Sound::read(&short, "".into()).channels
    );
}
