//! The examples in the README and the manual.

use crate::support::{Folder, repository};
use modrig_record::Outcome;
use std::{fs, os::unix::fs::symlink, path::PathBuf};

fn pages() -> Vec<(PathBuf, String)> {
    let folders = ["docs", "docs/devices"].map(|folder| fs::read_dir(repository(folder)).unwrap());
    let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    let read = |path| (PathBuf::clone(&path), fs::read_to_string(path).unwrap());
    paths.chain([repository("README.md")]).map(read).collect()
}

fn page(name: &str) -> String {
    fs::read_to_string(repository(name)).unwrap()
}

/// The code blocks of a page that are marked with `language`.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let all = page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    all.filter(|(marked, _)| *marked == language).map(|(_, text)| text).collect()
}

#[test]
fn the_readme_takes_a_table_to_a_verdict_in_three_commands() {
    let (page, folder) = (page("README.md"), Folder::new());
    let lines = blocks(&page, "sh")[0].lines().map(|line| line.strip_prefix("modrig ").unwrap());
    let [serve, init, run] = lines.collect::<Vec<_>>()[..] else { panic!("not three commands") };
    symlink(repository("fixtures"), folder.path("fixtures")).unwrap();
    let (device, link) = serve.strip_suffix(" &").unwrap().split_once(" --link ").unwrap();
    let _device = folder.serve(device.strip_prefix("serve ").unwrap(), link);
    let (init, file) = init.split_once(" > ").unwrap();
    let spec = folder.modrig(init).exits(0).stdout;
    // A busy machine can hold the served device up for longer than a real one would take.
    folder.write(file, spec.replace("200ms", "10s\n  turnaround: 200ms"));
    folder.modrig(&format!("{run} --tag smoke")).exits(0);
    assert!(folder.read("report.html").contains("function 16 is carried out and acknowledged"));
}

#[test]
fn the_tutorial_passes_on_the_reference_dimmer() {
    let (page, folder) = (page("docs/writing-specs.md"), Folder::new());
    let examples = blocks(&page, "yaml");
    let tests: Vec<_> =
        examples[1..].iter().map(|it| it.strip_prefix("tests:\n").unwrap()).collect();
    folder.write("dimmer.yaml", format!("{}tests:\n{}", examples[0], tests.concat()));
    let lines = blocks(&page, "").into_iter().flat_map(str::lines);
    for command in lines.filter(|line| !line.contains("--port")) {
        folder.modrig(command.strip_prefix("modrig ").unwrap()).exits(0);
    }
    folder.modrig("run dimmer.yaml --simulate ddl04r --strict --json a.json").exits(0);
    let record = folder.record("a.json");
    let written = record.suites[0].tests.iter().filter(|test| test.group == "tests");
    assert!(written.filter(|test| test.outcome == Outcome::Pass).count() >= tests.len());
}

#[test]
fn every_whole_file_in_the_manual_is_valid() {
    let (folder, mut checked) = (Folder::new(), 0);
    for (_, page) in pages() {
        for text in blocks(&page, "yaml").into_iter().filter(|text| text.starts_with("modrig:")) {
            folder.write("example.yaml", text).modrig("check example.yaml").exits(0);
            checked += 1;
        }
    }
    assert!(checked >= 3);
}

#[test]
fn every_command_in_the_manual_has_the_flags_that_it_is_given() {
    let folder = Folder::new();
    for (path, page) in pages() {
        let lines = page.lines().map(|line| line.trim_start_matches("$ "));
        let commands = lines.chain(page.split('`')).filter_map(|text| text.strip_prefix("modrig "));
        for command in commands.filter(|text| !text.contains('\n') && text.contains(" --")) {
            let mut words = command.split(' ');
            let help = folder.modrig(&format!("help {}", words.next().unwrap())).exits(0).stdout;
            for flag in words.filter(|word| word.starts_with("--")) {
                let flag = flag.split(|c: char| !c.is_alphanumeric() && c != '-').next().unwrap();
                assert!(help.contains(flag), "{}: modrig {command}", path.display());
            }
        }
    }
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    for (path, page) in pages() {
        let targets = page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
    }
}

#[test]
fn the_reference_has_every_key_of_the_schema() {
    let schema = modrig_spec::schema().to_value();
    let manual = page("docs/spec-reference.md") + &page("docs/scenarios.md");
    let types = schema["$defs"].as_object().unwrap().values().chain([&schema]);
    for key in types.filter_map(|it| it["properties"].as_object()).flat_map(|keys| keys.keys()) {
        let is_there = manual.contains(&format!("`{key}`")) || manual.contains(&format!("{key}: "));
        assert!(is_there, "{key}");
    }
}
